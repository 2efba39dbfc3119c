package dev.polytopic.spark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.builder.api.ConfigurationBuilderFactory;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.ExplainMode;
import org.apache.spark.sql.execution.streaming.runtime.StreamingQueryWrapper;
import org.apache.spark.sql.streaming.StreamingQuery;

/** A Spark session that keeps all it shows in one folder: its event log, the debug log, plans and exceptions. */
final class Witness implements AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(Witness.class);

    private final Path folder;
    private final SparkSession spark;

    Witness(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        var logging = ConfigurationBuilderFactory.newConfigurationBuilder();
        logging.add(logging.newAppender("file", "File")
                .addAttribute("fileName", folder.resolve("debug.log"))
                .add(logging.newLayout("PatternLayout").addAttribute("pattern", "%p %c: %m%n%ex")));
        logging.add(logging.newRootLogger(Level.DEBUG).add(logging.newAppenderRef("file")));
        Configurator.reconfigure(logging.build());
        spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", "false")
                .config("spark.eventLog.enabled", "true")
                .config("spark.eventLog.compress", "false")
                .config("spark.eventLog.dir", folder.toString())
                .config("spark.sql.debug.maxToStringFields", "1000")
                .config("spark.sql.extensions", PolytopicExtensions.class.getName())
                .getOrCreate();
    }

    SparkSession spark() {
        return spark;
    }

    Path folder() {
        return folder;
    }

    /** Keeps what {@code explain} prints. */
    Dataset<Row> explain(Dataset<Row> frame) {
        Stream.of("extended", "formatted")
                .forEach(mode -> LOG.info(frame.queryExecution().explainString(ExplainMode.fromString(mode))));
        return frame;
    }

    void explain(StreamingQuery query) {
        LOG.info(((StreamingQueryWrapper) query).explainInternal(true));
        LOG.info(query.lastProgress().json());
    }

    Throwable note(Throwable thrown) {
        LOG.info("thrown", thrown);
        return thrown;
    }

    /** The starts of the lines that hold any of these texts, in any file so far. */
    List<String> linesWith(String... texts) {
        try {
            spark.sparkContext().listenerBus().waitUntilEmpty();
        } catch (TimeoutException e) {
            throw new IllegalStateException(e);
        }
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile)
                    .flatMap(Witness::lines)
                    .filter(line -> Stream.of(texts).anyMatch(line::contains))
                    .map(line -> line.substring(0, Math.min(line.length(), 400)))
                    .limit(20)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {

        spark.stop();
        Configurator.reconfigure();
    }

    private static Stream<String> lines(Path file) {
        try {
            return Files.lines(file, ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
