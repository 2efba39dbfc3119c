package dev.polytopic.benchmarks.ingest;

import static org.apache.spark.sql.avro.functions.from_avro;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.from_json;

import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructType;

/** The job that people write by hand: it caches each micro-batch, and then parses and appends each topic, or merges it. */
public final class HandWrittenJob {
    private HandWrittenJob() {}

    /** Takes the workload's name, the tables' folder and the broker. */
    public static void main(String[] arguments) throws IOException, TimeoutException, StreamingQueryException {
        Workload workload = Workload.parse(arguments[0]);
        Column event = workload.format() == Workload.Format.JSON
                ? from_json(col("value").cast("string"), StructType.fromDDL(Event.DDL))
                : from_avro(expr("substring(value, 6)"), Event.AVRO);
        try (SparkSession spark = session(arguments[1]).getOrCreate()) {
            spark.readStream()
                    .format("kafka")
                    .option("kafka.bootstrap.servers", arguments[2])
                    .option("subscribe", String.join(",", workload.topicNames()))
                    .option("startingOffsets", "earliest")
                    .option("maxOffsetsPerTrigger", Workload.MESSAGES_PER_COMMIT)
                    .load()
                    .writeStream()
                    .foreachBatch((VoidFunction2<Dataset<Row>, Long>) (batch, id) -> {
                        if (workload.isUpsert()) {
                            merge(batch, event, workload.topicNames().get(0));
                        } else {
                            append(batch.select("topic", "value"), event, workload.topicNames());
                        }
                    })
                    .option("checkpointLocation", "checkpoint")
                    .trigger(Trigger.AvailableNow())
                    .start()
                    .awaitTermination();
        }
    }

    private static void append(Dataset<Row> batch, Column event, List<String> topics) throws NoSuchTableException {
        batch.persist();
        for (String topic : topics) {
            batch.filter(col("topic").equalTo(topic))
                    .select(event.as("event"))
                    .select("event.*")
                    .writeTo("lake." + topic)
                    .append();
        }
        batch.unpersist();
    }

    /** Each key's last message counts, and a tombstone deletes its row. */
    private static void merge(Dataset<Row> batch, Column event, String topic) {
        Dataset<Row> changes = batch.withColumn(
                        "age", expr("row_number() OVER (PARTITION BY key ORDER BY offset DESC)"))
                .filter("age = 1")
                .select(
                        from_json(col("key").cast("string"), StructType.fromDDL(Event.KEY_DDL))
                                .as("key"),
                        event.as("event"),
                        col("value").isNull().as("deleted"))
                .select("key", "deleted", "event.*")
                .persist();
        changes.createOrReplaceTempView("changes");
        batch.sparkSession().sql("""
                MERGE INTO lake.%s AS t USING changes AS s ON t.id = s.key.id
                WHEN MATCHED AND s.deleted THEN DELETE
                WHEN MATCHED THEN UPDATE SET *
                WHEN NOT MATCHED AND NOT s.deleted THEN INSERT *""".formatted(topic));
        changes.unpersist();
    }

    /** Spark on all cores, with a folder as the catalog {@code lake}. */
    static SparkSession.Builder session(String folder) {
        return SparkSession.builder()
                .master("local[*]")
                .config("spark.driver.host", InetAddress.getLoopbackAddress().getHostAddress())
                .config("spark.ui.enabled", false)
                .config("spark.sql.shuffle.partitions", Runtime.getRuntime().availableProcessors())
                .config("spark.sql.catalog.lake", "org.apache.iceberg.spark.SparkCatalog")
                .config("spark.sql.catalog.lake.type", "hadoop")
                .config("spark.sql.catalog.lake.warehouse", folder);
    }
}
