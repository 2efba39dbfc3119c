package dev.polytopic.lakehouse;

import static dev.polytopic.lakehouse.Servers.SPARK;

import dev.polytopic.ingest.Ingest;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;

/** An ingest job as a Python user would write it, with the source's {@code view=raw} and the sink. */
final class Job {
    final String namespace;
    private final Formats format;
    private final Map<String, String> options = new HashMap<>();
    private final Map<String, String> ofSink = new HashMap<>();
    private String checkpoint;

    Job(Formats format, String namespace) {
        this.format = format;
        this.namespace = namespace;
        options.put("kafka.bootstrap.servers", Servers.BROKER.bootstrapServers());
        options.put("registryUrl", Servers.REGISTRY.url());
        ofSink.put("to", namespace);
        loseCheckpoint();
    }

    Job model(String entries, Object... topics) {
        return entries.isEmpty()
                ? this
                : option(
                        "model",
                        "topics:\n"
                                + entries.formatted(topics)
                                        .lines()
                                        .map(entry -> "  - {" + entry + "}\n")
                                        .collect(Collectors.joining()));
    }

    /** An option of both the source and the sink; null for none. */
    Job option(String name, String value) {
        options.compute(name, (same, old) -> value);
        return this;
    }

    Job sinkOption(String name, String value) {
        ofSink.put(name, value);
        return this;
    }

    /** Has its commits pass through {@link FaultyFormat}. */
    Job faulty() {
        return sinkOption("tableFormat", "faulty-" + format.name().toLowerCase(Locale.ROOT));
    }

    Job loseCheckpoint() {
        return checkpoint(Servers.HOME.resolve(Servers.unique("checkpoint")));
    }

    Job checkpoint(Path folder) {
        checkpoint = folder.toString();
        return this;
    }

    /** Ingests what is there now. */
    Job run() throws TimeoutException, StreamingQueryException {
        writer().trigger(Trigger.AvailableNow()).start().awaitTermination();
        return this;
    }

    DataStreamWriter<Row> writer() {
        return SPARK.readStream()
                .format("polytopic")
                .options(options)
                .option("view", "raw")
                .load()
                .writeStream()
                .format("polytopic-ingest")
                .options(options)
                .options(ofSink)
                .option("checkpointLocation", checkpoint);
    }

    /** The same job in Java. */
    Ingest ingest() {
        Ingest ingest = Ingest.to(namespace);
        for (Map<String, String> some : List.of(options, ofSink)) {
            for (Map.Entry<String, String> option : some.entrySet()) {
                ingest = ingest.option(option.getKey(), option.getValue());
            }
        }
        return ingest;
    }

    Dataset<Row> records() {
        return SPARK.read()
                .format("polytopic")
                .options(options)
                .option("view", "raw")
                .load();
    }

    Dataset<Row> table(Object name) {
        return namespace.contains("/")
                ? SPARK.read().format(format.name().toLowerCase(Locale.ROOT)).load(namespace + "/" + name)
                : SPARK.table(namespace + "." + name);
    }

    /** Some expressions of each row of a table, as Spark shows them, sorted. */
    List<String> rows(Object table, String expressions) {
        return table(table)
                .selectExpr("CAST(struct(" + expressions + ") AS STRING)")
                .as(Encoders.STRING())
                .collectAsList()
                .stream()
                .map(row -> row.substring(1, row.length() - 1))
                .sorted()
                .toList();
    }

    String columns(Object table) {
        return Stream.of(table(table).schema().fields())
                .map(field -> field.name().startsWith("_")
                        ? field.name()
                        : field.name() + " " + field.dataType().catalogString())
                .collect(Collectors.joining(", "));
    }

    long commits(Object table) {
        return (format == Formats.ICEBERG
                        ? table(table + ".snapshots")
                        : SPARK.sql("DESCRIBE HISTORY " + namespace + "." + table)
                                .where("version > 0"))
                .count();
    }

    /** The warnings of some work. */
    static List<String> warningsOf(Callable<?> work) throws Exception {
        List<String> warnings = new CopyOnWriteArrayList<>();
        java.util.logging.Handler handler = new java.util.logging.StreamHandler() {
            @Override
            public void publish(java.util.logging.LogRecord record) {
                warnings.add(record.getMessage());
            }
        };
        java.util.logging.Logger logger = java.util.logging.Logger.getLogger("dev.polytopic");
        logger.addHandler(handler);
        try {
            work.call();
        } finally {
            logger.removeHandler(handler);
        }
        return warnings;
    }
}
