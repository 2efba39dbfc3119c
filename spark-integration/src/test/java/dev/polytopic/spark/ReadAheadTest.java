package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.unique;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.shown;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.format.Format;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.model.TopicModel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A task's records are fetched by a second thread, which stays within its room and ends with the task. */
@Timeout(value = 2, unit = TimeUnit.MINUTES)
class ReadAheadTest {
    private static final int MESSAGES = 2000;
    private static final int MESSAGE_BYTES = 10_000;
    private static final List<Integer> ALL =
            IntStream.range(0, MESSAGES).boxed().toList();
    private static final KafkaConnection SMALL_FETCHES = KAFKA.withProperty("max.partition.fetch.bytes", "200000");
    private static final String TOPIC = filled(KAFKA);

    @TempDir
    Path checkpoint;

    /** A new topic of 20 MB, which is more than a task reads ahead. Its values are for {@link CountingCodec}. */
    static String filled(KafkaConnection kafka) {
        String topic = unique("ahead");
        MultiTopicWriter.of(
                        kafka,
                        TopicModel.builder(topic, Format.plaintext())
                                .partitions(1)
                                .build())
                .write(SPARK.range(0).selectExpr("string(id)"));
        fill(kafka, topic, 0);
        return topic;
    }

    /** Sends those messages, which all have one second field. */
    @SuppressWarnings("FutureReturnValueIgnored") // The tests miss what was not sent.
    static void fill(KafkaConnection kafka, String topic, int second) {
        try (KafkaProducer<byte[], byte[]> producer = Clients.producer(kafka)) {
            ALL.forEach(number -> producer.send(
                    new ProducerRecord<>(topic, new byte[MESSAGE_BYTES], TestKafka.bytes(number + "," + second))));
        }
    }

    static MultiTopicReader readerOf(KafkaConnection kafka, String topic) {
        return MultiTopicReader.of(
                kafka, TopicModel.builder(topic, Format.of("counting")).build());
    }

    /** Acts once, on the task's thread, when the fetcher waits for room behind a message. */
    static void whenFullAt(int message, Runnable action) {
        AtomicInteger parsed = new AtomicInteger();
        CountingCodec.ON_PARSE.set(() -> {
            if (parsed.getAndIncrement() == message) {
                Fetchers.awaitFull();
                action.run();
            }
        });
    }

    /** Runs a frame in a job group of this name. */
    static CompletableFuture<List<Row>> start(Dataset<Row> frame, String group, boolean interrupts) {
        return CompletableFuture.supplyAsync(
                () -> {
                    SPARK.sparkContext().setJobGroup(group, group, interrupts);
                    return frame.selectExpr("value.a").collectAsList();
                },
                job -> new Thread(job).start());
    }

    private static Dataset<Row> table(String topic) {
        return readerOf(SMALL_FETCHES, topic).read(SPARK).topic(topic);
    }

    private static Dataset<Row> stream() {
        return readerOf(SMALL_FETCHES, TOPIC).readStream(SPARK).topic(TOPIC);
    }

    private static Dataset<Row> source(String topic, String failOnDataLoss) {
        return SPARK.read()
                .format("polytopic")
                .options(Clients.sparkOptions(SMALL_FETCHES.clientProperties()))
                .options(Map.of("topic", topic, "value.codec", "counting", "failOnDataLoss", failOnDataLoss))
                .load();
    }

    private static List<Integer> numbersIn(Dataset<Row> frame) {
        return frame.select("value.a").as(Encoders.INT()).collectAsList();
    }

    @AfterEach
    void nothingIsLeft() {
        CountingCodec.ON_PARSE.set(() -> {});
        Fetchers.assertAllEnd();
    }

    @Test
    void fetchingGoesOnWhileATaskDecodesUntilItsRoomIsFull() {
        long before = Fetchers.polledBytes(TOPIC);
        List<Long> ahead = new CopyOnWriteArrayList<>();
        whenFullAt(900, () -> {
            assertThat(Fetchers.borrowedConsumers()).isOne();
            ahead.add(Fetchers.polledBytes(TOPIC) - before - 900L * MESSAGE_BYTES);
        });

        assertThat(numbersIn(table(TOPIC))).isEqualTo(ALL);
        assertThat(ahead.get(0)).isBetween(4_000_000L, 8_700_000L);
    }

    @Test
    void aQueryThatStopsEarlyHasFetchedLittleMore() {
        long before = Fetchers.polledBytes(TOPIC);

        assertThat(numbersIn(source(TOPIC, "true").limit(2))).containsExactly(0, 1);
        assertThat(numbersIn(table(TOPIC).filter("value.a > 0").limit(2))).containsExactly(1, 2);
        assertThat(Fetchers.threads()).isEmpty();
        assertThat(Fetchers.polledBytes(TOPIC) - before).isLessThan(1_000_000);
    }

    @Test
    void aBatchLeavesNoRecordsInSparksPool() {
        assertThat(numbersIn(table(TestKafka.newTopic("short", "1,2", "3,4")))).containsExactly(1, 3);

        await().until(() -> {
            System.gc();
            return CountingCodec.LAST.get().refersTo(null);
        });
    }

    @Test
    void aStreamBehindABacklogKeepsNoRecordsBetweenItsBatches() throws Exception {
        String topic = TestKafka.newTopic("backlog", "1,2", "3,4", "5,6");
        List<Integer> numbers = new CopyOnWriteArrayList<>();

        TestSpark.drain(
                readerOf(KAFKA, topic)
                        .option("maxOffsetsPerTrigger", "1")
                        .readStream(SPARK)
                        .topic(topic)
                        .writeStream()
                        .foreachBatch((VoidFunction2<Dataset<Row>, Long>) (batch, id) -> {
                            numbers.addAll(numbersIn(batch));
                            await().until(() -> {
                                System.gc();
                                return CountingCodec.LAST.get().refersTo(null);
                            });
                        }),
                checkpoint);

        assertThat(numbers).containsExactly(1, 3, 5);
    }

    @Test
    void aFailureOfTheTaskEndsTheFetcher() {
        whenFullAt(10, () -> {
            throw new IllegalStateException("the codec's own bug");
        });

        assertThatThrownBy(() -> numbersIn(table(TOPIC))).hasRootCauseMessage("the codec's own bug");
    }

    @Test
    void aFailureOfTheFetcherReachesTheTaskAfterTheRecordsBeforeIt() {
        String topic = filled(KAFKA);
        whenFullAt(10, () -> TestKafka.deleteBefore(topic, 1500));
        int before = CountingCodec.PARSED.get();

        assertThatThrownBy(() -> numbersIn(source(topic, "true")))
                .hasRootCauseInstanceOf(OffsetOutOfRangeException.class)
                .hasMessageContaining(
                        "Could not read records in offset [" + (CountingCodec.PARSED.get() - before) + ",");
    }

    @Test
    void whatTheFetcherSkipsIsInTheScansMetrics() {
        String topic = filled(KAFKA);
        whenFullAt(10, () -> TestKafka.deleteBefore(topic, 1500));

        Map<String, Long> metrics =
                TestSpark.scanMetricsOf(source(topic, "false").select("value.a"));

        assertThat(metrics.get("good messages")).isBetween(511L, 700L);
        assertThat(metrics)
                .containsEntry(
                        "estimated number of fetched offsets out of range", MESSAGES - metrics.get("good messages"))
                .containsEntry("number of data loss error", 1L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aKilledTaskEndsItsFetcher(boolean interrupts) {
        String group = unique("killed");
        whenFullAt(10, () -> {
            SPARK.sparkContext().cancelJobGroup(group);
            await().pollInSameThread().until(TaskContext.get()::isInterrupted);
        });

        assertThatThrownBy(start(table(TOPIC), group, interrupts)::join).hasMessageContaining("cancelled");
    }

    @Test
    void aStoppedStreamEndsItsFetcherAndGoesOnWithoutAGap() throws Exception {
        CompletableFuture<Void> isFull = new CompletableFuture<>();
        whenFullAt(10, () -> {
            isFull.complete(null);
            await().pollInSameThread().until(TaskContext.get()::isInterrupted);
        });
        List<Integer> numbers = new CopyOnWriteArrayList<>();
        var writer = stream()
                .writeStream()
                .option("checkpointLocation", checkpoint.toString())
                .foreachBatch((VoidFunction2<Dataset<Row>, Long>) (batch, id) -> numbers.addAll(numbersIn(batch)));
        StreamingQuery query = writer.start();
        isFull.get();

        query.stop();
        Fetchers.assertAllEnd();
        TestSpark.drain(writer, checkpoint);

        assertThat(numbers).isEqualTo(ALL);
    }

    @Test
    void aConsumerWhoseFetchWasCutShortServesTheNextTask() throws Exception {
        List<Integer> numbers = new ArrayList<>();

        TestSpark.drain(
                stream().writeStream().foreachBatch((VoidFunction2<Dataset<Row>, Long>) (batch, id) -> {
                    for (int first : List.of(15, 300, 40, 700)) {
                        assertThat(shown(batch.filter("value.a >= " + first).limit(1), "value.a"))
                                .containsExactly(Integer.toString(first));
                    }
                    numbers.addAll(numbersIn(batch));
                }),
                checkpoint);

        assertThat(numbers).isEqualTo(ALL);
    }

    @Test
    void theRealTimeTriggerKeepsSparksOwnReader() throws Exception {
        String from = TestKafka.newTopic("live", "1,2");
        String to = unique("copy");
        StreamingQuery query = MultiTopicWriter.of(
                        KAFKA, TestSpark.topic(to, "a INT").build())
                .writeStream(readerOf(KAFKA, from).readStream(SPARK).topic(from).select("value.a"))
                .option("checkpointLocation", checkpoint.toString())
                .outputMode("update")
                .trigger(Trigger.RealTime("1 minute"))
                .start();
        try {
            await().until(() -> !query.isActive() || TestKafka.uncommittedEnd(to) > 0);
            assertThat(query.exception().isEmpty()).as("%s", query.exception()).isTrue();
            assertThat(TestKafka.valuesIn(to)).containsExactly("{\"a\":1}");
            assertThat(Fetchers.threads()).isEmpty();
        } finally {
            query.stop();
        }
    }
}
