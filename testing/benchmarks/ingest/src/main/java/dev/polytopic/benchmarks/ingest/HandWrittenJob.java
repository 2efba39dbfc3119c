package dev.polytopic.benchmarks.ingest;

import static org.apache.spark.sql.avro.functions.from_avro;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.from_json;

import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructType;

/** The job that people write by hand: it caches each micro-batch, and then parses and appends each topic. */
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
                    .select("topic", "value")
                    .writeStream()
                    .foreachBatch((VoidFunction2<Dataset<Row>, Long>) (batch, id) -> {
                        batch.persist();
                        for (String topic : workload.topicNames()) {
                            batch.filter(col("topic").equalTo(topic))
                                    .select(event.as("event"))
                                    .select("event.*")
                                    .writeTo("lake." + topic)
                                    .append();
                        }
                        batch.unpersist();
                    })
                    .option("checkpointLocation", "checkpoint")
                    .trigger(Trigger.AvailableNow())
                    .start()
                    .awaitTermination();
        }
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
