package dev.polytopic.lakehouse;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.embedded.EmbeddedKafka;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.spark.internal.hadoop.LocalCheckpoints;
import dev.polytopic.spark.internal.hadoop.LocalFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.spark.sql.SparkSession;

/** The one Spark, broker and registry of this module's tests. */
final class Servers {
    static final Path HOME = newFolder();
    static final EmbeddedKafka BROKER = EmbeddedKafka.start();
    static final EmbeddedRegistry REGISTRY = EmbeddedRegistry.start();
    static final KafkaConnection KAFKA = KafkaConnection.to(BROKER.bootstrapServers());
    static final Admin ADMIN = Admin.create(new HashMap<>(KAFKA.clientProperties()));
    static final KafkaProducer<byte[], byte[]> PRODUCER = Clients.producer(KAFKA.withProperty("linger.ms", "0"));

    static final SparkSession SPARK = SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.port", "0")
            .config(
                    "spark.metrics.conf.*.sink.prometheusServlet.class",
                    "org.apache.spark.metrics.sink.PrometheusServlet")
            .config("spark.metrics.conf.*.sink.prometheusServlet.path", "/metrics/prometheus")
            .config("spark.sql.shuffle.partitions", "1")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.adaptive.enabled", "false")
            .config("spark.sql.codegen.wholeStage", "false")
            .config("spark.sql.codegen.cache.maxEntries", "2000")
            .config("spark.sql.warehouse.dir", HOME.resolve("delta").toString())
            .config("spark.hadoop.fs.file.impl", LocalFiles.class.getName())
            .config(LocalCheckpoints.SETTING, LocalCheckpoints.class.getName())
            .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
            .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
            .config("spark.databricks.delta.snapshotPartitions", "1")
            .config("spark.sql.catalog.lake", "org.apache.iceberg.spark.SparkCatalog")
            .config("spark.sql.catalog.lake.type", "hadoop")
            .config("spark.sql.catalog.lake.warehouse", HOME.resolve("iceberg").toString())
            // Iceberg opens a table by its path through this catalog, which by default needs Hive.
            .config("spark.sql.catalog.default_iceberg", "org.apache.iceberg.spark.SparkCatalog")
            .config("spark.sql.catalog.default_iceberg.type", "hadoop")
            .config(
                    "spark.sql.catalog.default_iceberg.warehouse",
                    HOME.resolve("unused").toString())
            .getOrCreate();

    private static final AtomicInteger NAMES = new AtomicInteger();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(BROKER::close));
    }

    private Servers() {}

    static String unique(String name) {
        return name + NAMES.incrementAndGet();
    }

    static <T> T get(Future<T> future) {
        try {
            return future.get();
        } catch (InterruptedException | ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Path newFolder() {
        try {
            return Files.createTempDirectory(
                    Files.createDirectories(Path.of("target").toAbsolutePath()), "lake");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
