package dev.polytopic.cli;

import java.net.InetAddress;
import java.nio.file.Files;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;

/** Spark for a command: the cluster that spark-submit named, or else this machine. It ends with the JVM. */
final class Sessions {
    // Above Spark's own hook, so that a stream is stopped before its context is.
    private static final int BEFORE_SPARK = 100;

    private Sessions() {}

    static SparkSession open(Main main) {
        SparkConf conf = new SparkConf();
        if (!conf.contains("spark.master")) {
            conf.setMaster("local[*]")
                    .setIfMissing(
                            "spark.driver.host",
                            InetAddress.getLoopbackAddress().getHostAddress())
                    .setIfMissing("spark.driver.maxResultSize", "0")
                    .setIfMissing("spark.ui.enabled", "false")
                    .setIfMissing(
                            "spark.sql.shuffle.partitions",
                            String.valueOf(Runtime.getRuntime().availableProcessors()));
        }
        conf.setIfMissing("spark.app.name", "polytopic")
                .setIfMissing("spark.ui.showConsoleProgress", String.valueOf(onTerminal()))
                .setIfMissing("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
                .setIfMissing("spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED");
        SparkSession spark = SparkSession.builder().config(conf).getOrCreate();
        main.jars().stream()
                .filter(Files::isRegularFile)
                .forEach(jar -> spark.sparkContext().addJar(jar.toUri().toString()));
        return spark;
    }

    /** Runs a stream until it ends by its trigger, fails, or the JVM is told to stop. */
    static void run(DataStreamWriter<Row> stream, Console console) {
        AtomicBoolean stopping = new AtomicBoolean();
        try {
            StreamingQuery query = stream.start();
            Runnable stop = () -> {
                stopping.set(true);
                stop(query, console);
            };
            ShutdownHookManager.get().addShutdownHook(stop, BEFORE_SPARK);
            query.awaitTermination();
        } catch (StreamingQueryException | TimeoutException e) {
            // Ctrl-C also reaches the embedded broker, whose going is then no failure.
            if (!stopping.get()) {
                throw new IllegalStateException(e);
            }
        }
    }

    private static void stop(StreamingQuery query, Console console) {
        if (query.isActive()) {
            try {
                query.stop();
                console.notice("Stopped. The same command goes on from the checkpoint.");
            } catch (TimeoutException e) {
                console.notice("The stream did not stop in time. Its checkpoint is still good.");
            }
        }
    }

    @SuppressWarnings("SystemConsoleNull") // From Java 22 on there may be a console without a terminal, so it is asked.
    private static boolean onTerminal() {
        java.io.Console console = System.console();
        try {
            return console != null
                    && (Boolean) java.io.Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJava22) {
            return true;
        }
    }
}
