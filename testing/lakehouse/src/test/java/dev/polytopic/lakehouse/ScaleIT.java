package dev.polytopic.lakehouse;

import static dev.polytopic.lakehouse.Formats.ICEBERG;
import static dev.polytopic.lakehouse.Servers.SPARK;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.polytopic.kafka.internal.Cluster;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;

/** What a batch costs as the tables grow in number. {@code -Dpolytopic.scale=1000} makes it a benchmark. */
class ScaleIT {
    private static final int SCALE = Integer.getInteger("polytopic.scale", 20);
    private static final int MESSAGES_OF_TOPIC = 1000;
    private static final int BUSY_TOPICS = 10;

    @Test
    void aBatchIsFetchedOnceAndDecodedOnceByOneJobAndCommitsOnlyItsTables() throws Exception {
        List<Topic> topics = IntStream.range(0, SCALE)
                .mapToObj(number -> new Topic(Servers.unique("many")))
                .toList();
        try (Cluster cluster = new Cluster(Servers.KAFKA)) {
            cluster.create(topics.stream()
                    .map(topic -> new NewTopic(topic.name(), 1, (short) 1))
                    .toList());
        }
        Job job = ICEBERG.job(topics.stream()
                        .map(topic -> "name: " + topic + ", value: {codec: counting}")
                        .collect(joining("\n")))
                .option("kafka.metric.reporters", FetchCounter.class.getName());

        ingestOneBatch(job, topics);
        ingestOneBatch(job, topics.subList(0, BUSY_TOPICS));

        for (Topic topic : topics) {
            long batches = topics.indexOf(topic) < BUSY_TOPICS ? 2 : 1;
            assertThat(job.commits(topic)).isEqualTo(batches);
            assertThat(job.table(topic).count()).isEqualTo(batches * MESSAGES_OF_TOPIC);
        }
    }

    @Test
    void aTableTakesManyPartitionsInAnyOrder() throws Exception {
        int hours = 5 * SCALE;
        Topic clicks = Topic.create("clicks");
        for (int id = 0; id < 3 * hours; id++) {
            clicks.send("{'id':%d,'at':'%s','shop':{'name':'a','rate':1.5}}"
                    .formatted(id, Instant.ofEpochSecond(id % hours * 3600L)));
        }
        clicks.send("{'id':-1}");

        Job job = ICEBERG.job(
                        "name: %s, value: {codec: json, schema: 'id INT, at TIMESTAMP, shop STRUCT<name: STRING, rate: DECIMAL(2,1)>'}, table: {partitionBy: [hours(at), 'truncate(1, shop.name)', 'bucket(2, shop.rate)']}",
                        clicks)
                .run();

        assertThat(job.rows(clicks + ".files", "record_count"))
                .hasSize(hours + 1)
                .containsOnly("1", "3");
        assertThat(job.rows(clicks, "id")).hasSize(3 * hours + 1).doesNotHaveDuplicates();
        assertThat(job.table(clicks)
                        .where("unix_seconds(at) = id % " + hours + " * 3600")
                        .count())
                .isEqualTo(3L * hours);
    }

    @Test
    void aColumnWhoseValuesNeverRepeatedGetsNoDictionaryInLaterFiles() throws Exception {
        Topic clicks = Topic.create("clicks");
        for (int id = 0; id < 2 * MESSAGES_OF_TOPIC; id++) {
            // Parquet itself would give the second batch's ids a dictionary.
            String click = "{\"id\":%d,\"page\":%d}".formatted(Math.min(id, MESSAGES_OF_TOPIC), id % 3);
            Servers.PRODUCER.send(new ProducerRecord<>(clicks.name(), 0, null, Topic.bytes(click)));
        }
        Servers.PRODUCER.flush();

        Job job = ICEBERG.job("name: %s, value: {codec: json, schema: 'id INT, page INT'}", clicks)
                .option("maxOffsetsPerTrigger", Integer.toString(MESSAGES_OF_TOPIC))
                .run();

        String later = job.table(clicks)
                .where("id = " + MESSAGES_OF_TOPIC)
                .select("_file")
                .first()
                .getString(0);
        try (ParquetFileReader file =
                ParquetFileReader.open(HadoopInputFile.fromPath(new Path(later), new Configuration()))) {
            assertThat(file.getRowGroups().get(0).getColumns())
                    .filteredOn(ColumnChunkMetaData::hasDictionaryPage)
                    .extracting(column -> column.getPath().toDotString())
                    .contains("page")
                    .doesNotContain("id");
        }
        assertThat(SPARK.sql("SHOW TBLPROPERTIES " + job.namespace + "." + clicks)
                        .where("key LIKE '%dict%'")
                        .count())
                .isZero();
    }

    private static void ingestOneBatch(Job job, List<Topic> busy) throws Exception {
        for (Topic topic : busy) {
            for (int id = 0; id < MESSAGES_OF_TOPIC; id++) {
                Servers.PRODUCER.send(new ProducerRecord<>(topic.name(), Topic.bytes(Integer.toString(id))));
            }
        }
        Servers.PRODUCER.flush();
        long messages = (long) busy.size() * MESSAGES_OF_TOPIC;
        long fetched = FetchCounter.fetched();
        long decoded = CountingCodec.DECODED.get();
        long start = System.nanoTime();

        StreamingQuery query = job.writer().trigger(Trigger.AvailableNow()).start();
        query.awaitTermination();

        System.out.printf(
                "%d busy topics of %d, in a heap of %d MB: %d ms, of which the batch took %d%n",
                busy.size(),
                SCALE,
                Runtime.getRuntime().maxMemory() >> 20,
                (System.nanoTime() - start) / 1_000_000,
                query.recentProgress()[0].batchDuration());
        assertThat(FetchCounter.fetched() - fetched).isEqualTo(messages);
        assertThat(CountingCodec.DECODED.get() - decoded).isEqualTo(messages);
        // One job fetches, and one decodes and writes.
        await().untilAsserted(() -> assertThat(SPARK.sparkContext()
                        .statusTracker()
                        .getJobIdsForGroup(query.runId().toString()))
                .hasSize(2));
    }
}
