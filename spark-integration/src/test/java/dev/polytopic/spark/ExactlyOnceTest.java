package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.create;
import static dev.polytopic.spark.TestKafka.deleteBefore;
import static dev.polytopic.spark.TestKafka.exists;
import static dev.polytopic.spark.TestKafka.newTopic;
import static dev.polytopic.spark.TestKafka.unique;
import static dev.polytopic.spark.TestKafka.valuesIn;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.drain;
import static dev.polytopic.spark.TestSpark.problemsOf;
import static dev.polytopic.spark.TestSpark.topic;
import static dev.polytopic.spark.TestSpark.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.polytopic.format.Format;
import dev.polytopic.model.TopicModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exactly-once writes through each entry point. */
class ExactlyOnceTest {
    private final String out = unique("out");
    private final String app = unique("app");
    private final MultiTopicWriter writer =
            MultiTopicWriter.of(KAFKA, topic(out, "INT").build()).delivery(Delivery.EXACTLY_ONCE);

    @TempDir
    Path folder;

    private static Dataset<Row> numbers(int count, int tasks) {
        return SPARK.range(0, count, 1, tasks).toDF();
    }

    /** The last of two tasks fails, once the first has committed. */
    private void writeHalf(Dataset<Row> rows, long version) {
        String topic = out;
        int before = exists(topic) ? valuesIn(topic).size() : 0;
        FilterFunction<Row> crash = row -> {
            if (TaskContext.getPartitionId() == 1) {
                await().until(() -> valuesIn(topic).size() > before);
                throw new IllegalStateException("crash");
            }
            return true;
        };
        assertThatThrownBy(() -> writer.txnAppId(app).txnVersion(version).write(rows.filter(crash)))
                .hasMessageContaining("crash");
    }

    private Map<String, Long> write(Dataset<Row> rows, long version) {
        return writer.txnAppId(app).txnVersion(version).write(rows);
    }

    @Test
    void theSamePairAgainWritesNothingNew() {
        assertThat(write(numbers(3, 5), 1)).isEqualTo(Map.of(out, 3L));
        assertThat(write(numbers(3, 1), 1)).isEmpty();
        write(numbers(1, 1), 5);
        assertThat(write(numbers(3, 1), 1)).isEmpty();

        assertThatThrownBy(() -> write(numbers(2, 1), 1))
                .as("a series that starts over")
                .hasMessageContaining("2 now, 3 then");
        assertThat(valuesIn(out)).containsExactlyInAnyOrder("0", "1", "2", "0");
    }

    @Test
    void otherRowsUnderTheSamePairAndAVersionThatWasPassedOverAreRefused() {
        write(numbers(2, 1), 5);

        assertThatThrownBy(() -> write(numbers(3, 1), 5))
                .hasMessageContainingAll("version 5 of " + app, "3 now, 2 then", "new txnAppId");
        assertThatThrownBy(() -> write(numbers(2, 1).selectExpr("id + 1"), 5))
                .hasMessageContaining("as many, with other values");
        assertThatThrownBy(() -> write(numbers(2, 1), 4)).hasMessageContaining("a txnVersion must grow");
        assertThat(valuesIn(out)).containsExactly("0", "1");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aWriteThatFailedHalfwayIsFinishedInAnyNumberOfTasksThoughRowsRepeat(int tasks) {
        writeHalf(numbers(10, 2).selectExpr("id % 7"), 0);
        assertThat(valuesIn(out)).containsExactly("0", "1", "2", "3", "4");
        assertThatThrownBy(() -> write(numbers(1, 1), 1)).hasMessageContaining("0 is only partly written");

        write(numbers(10, 1).selectExpr("id % 7").repartition(tasks), 0);

        assertThat(write(numbers(10, 4).selectExpr("id % 7"), 0)).isEmpty();
        assertThat(valuesIn(out)).containsExactlyInAnyOrder("0", "0", "1", "1", "2", "2", "3", "4", "5", "6");
    }

    @Test
    void messagesThatCannotBeReadBackNeedTheSameTasks() {
        writeHalf(numbers(4, 2), 0);
        deleteBefore(out, 1);

        assertThatThrownBy(() -> write(numbers(4, 3), 0)).hasMessageContaining("Run it once more in 2 tasks");
        write(numbers(4, 2), 0);

        assertThat(valuesIn(out)).containsExactly("1", "2", "3");
    }

    @Test
    void aRetryThatLacksWhatWasSentFails() {
        writeHalf(numbers(4, 2), 0);

        assertThatThrownBy(() -> write(numbers(4, 2).filter("id > 0"), 0))
                .hasMessageContaining("has sent messages that this one lacks");
    }

    @Test
    void aStreamNeedsOnlyItsCheckpointAndANewOneStartsAnew() throws Exception {
        String in = newTopic("in", "1", "x", "2");
        String dead = unique("dead");
        Supplier<Dataset<Row>> rows = () -> MultiTopicReader.of(
                        KAFKA, TopicModel.builder(in, Format.plaintext()).build())
                .readStream(SPARK)
                .topic(in)
                .select("value");
        Supplier<DataStreamWriter<Row>> job = () -> rows.get()
                .writeStream()
                .format("polytopic")
                .options(Map.of(
                        "kafka.bootstrap.servers",
                        KAFKA.bootstrapServers(),
                        "topic",
                        out,
                        "value.codec",
                        "json",
                        "value.schema",
                        "INT",
                        "deadLetterTopic",
                        dead,
                        "delivery",
                        "exactly-once"));

        drain(job.get(), folder.resolve("first"));
        forgetLastCommit(folder.resolve("first"));
        drain(job.get(), folder.resolve("first"));
        assertThat(valuesIn(out)).containsExactly("1", "2");
        assertThat(valuesIn(dead)).containsExactly("{\"value\":\"x\"}");

        drain(writer.deadLetterTopic(dead).writeStream(rows.get()), folder.resolve("second"));
        await().untilAsserted(() -> assertThat(valuesIn(out)).containsExactly("1", "2", "1", "2"));
    }

    @Test
    void withinForeachBatchANewCheckpointStartsAnewUnderTheSameName() throws Exception {
        String in = newTopic("in", "1");
        Supplier<DataStreamWriter<Row>> job =
                () -> MultiTopicReader.of(KAFKA, topic(in, "INT").build())
                        .readStream(SPARK)
                        .foreachBatch((batch, id) -> write(batch.topic(in).select("value"), id));

        drain(job.get(), folder.resolve("first"));
        forgetLastCommit(folder.resolve("first"));
        drain(job.get(), folder.resolve("first"));
        assertThat(valuesIn(out)).containsExactly("1");

        drain(job.get(), folder.resolve("second"));
        assertThat(valuesIn(out)).containsExactly("1", "1");
    }

    @Test
    void anInsertNamesItselfBySettings() {
        String kafka = TestSpark.catalog(Map.of(
                "model",
                "topics: [{name: " + out + ", value: {codec: json, schema: INT}}]",
                "delivery",
                "exactly-once",
                "txnAppId",
                app));

        for (int version : List.of(1, 1, 2)) {
            SPARK.sql("SET spark.sql.catalog." + kafka + ".txnVersion=" + version);
            SPARK.sql("INSERT INTO " + kafka + "." + out + " VALUES (" + version + ")");
        }

        assertThat(valuesIn(out)).containsExactly("1", "2");
    }

    @Test
    void aRowThatIsTooLargeIsADeadLetterInTheSameTransaction() {
        String small = create(unique("small"), 1, Map.of("max.message.bytes", "1000"));
        String dead = unique("dead");

        Map<String, Long> sent = MultiTopicWriter.of(
                        KAFKA, TopicModel.builder(small, Format.plaintext()).build())
                .delivery(Delivery.EXACTLY_ONCE)
                .txnAppId(app)
                .txnVersion(0)
                .deadLetterTopic(dead)
                .write(values("value", "'a'", "repeat('b', 2000)", "'c'"));

        assertThat(sent).isEqualTo(Map.of(small, 2L, dead, 1L));
        assertThat(valuesIn(small)).containsExactly("a", "c");
    }

    @Test
    void aWriteThatDoesNotNameItselfRightIsRefused() {
        assertThat(problemsOf(() -> writer.write(numbers(1, 1))))
                .singleElement()
                .asString()
                .contains("needs txnAppId and txnVersion");
        assertThat(problemsOf(() ->
                        writer.delivery(Delivery.AT_LEAST_ONCE).txnAppId(app).write(numbers(1, 1))))
                .singleElement()
                .asString()
                .contains("set delivery to exactly-once");
        assertThat(problemsOf(() -> write(numbers(1, 1), -1)))
                .singleElement()
                .asString()
                .contains("at least 0");
        assertThat(exists(out)).isFalse();
    }

    /** As if the driver had died between its write and its note of it. */
    private static void forgetLastCommit(Path checkpoint) throws IOException {
        Files.delete(checkpoint.resolve("commits/0"));
        Files.deleteIfExists(checkpoint.resolve("commits/.0.crc"));
    }
}
