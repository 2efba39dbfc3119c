package com.example.job;

import static org.apache.spark.sql.functions.avg;

import dev.polytopic.avro.Avro;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.json.Json;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.MultiTopicReader;
import dev.polytopic.spark.MultiTopicWriter;
import dev.polytopic.spark.TopicRecords;
import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** Writes sensors as JSON and their readings as Avro, reads both topics back, and prints each room's mean. */
public final class SensorJob {
    private static final String READING = """
            {"type": "record", "name": "Reading", "fields": [
              {"name": "sensor", "type": "int"},
              {"name": "celsius", "type": "double"}]}
            """;
    private static final MultiTopicModel MODEL = MultiTopicModel.of(
            "building",
            "topic",
            List.of(
                    TopicModel.builder("sensors", Json.format("sensor INT NOT NULL, room STRING"))
                            .build(),
                    TopicModel.builder("readings", Avro.format(READING)).build()));
    private static final String EVENTS = """
            SELECT * FROM VALUES
              ('sensors', 1, 'attic', NULL),
              ('sensors', 2, 'cellar', NULL),
              ('readings', 1, NULL, 24.0D),
              ('readings', 1, NULL, 27.0D),
              ('readings', 2, NULL, 11.5D)
            AS events(topic, sensor, room, celsius)
            """;

    private SensorJob() {}

    /** Takes the brokers' address as its one argument. */
    public static void main(String[] arguments) throws IOException {
        if (arguments.length != 1) {
            throw new IllegalArgumentException("usage: spark-submit spark-job.jar HOST:PORT");
        }
        KafkaConnection kafka = KafkaConnection.to(arguments[0]);
        try (SparkSession spark = SparkSession.builder().appName("sensors").getOrCreate()) {
            MultiTopicWriter.of(kafka, MODEL).write(spark.sql(EVENTS));

            TopicRecords records = MultiTopicReader.of(kafka, MODEL).read(spark);
            records.topic("readings")
                    .select("value.*")
                    .join(records.topic("sensors").select("value.*"), "sensor")
                    .groupBy("room")
                    .agg(avg("celsius").as("mean"))
                    .orderBy("room")
                    .show();
        }
    }
}
