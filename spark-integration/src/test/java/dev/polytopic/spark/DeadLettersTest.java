package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.bytes;
import static dev.polytopic.spark.TestKafka.consume;
import static dev.polytopic.spark.TestKafka.create;
import static dev.polytopic.spark.TestKafka.delete;
import static dev.polytopic.spark.TestKafka.get;
import static dev.polytopic.spark.TestKafka.headersOf;
import static dev.polytopic.spark.TestKafka.newTopic;
import static dev.polytopic.spark.TestKafka.send;
import static dev.polytopic.spark.TestKafka.text;
import static dev.polytopic.spark.TestKafka.unique;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.problemsOf;
import static dev.polytopic.spark.TestSpark.topic;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.format.Format;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.DeadLetterHeaders;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.errors.ReplayReport;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class DeadLettersTest {
    private final String dead = unique("dead");

    private MultiTopicReader reader(String topic, String ddl) {
        return MultiTopicReader.of(KAFKA, topic(topic, ddl).build()).deadLetterTopic(dead);
    }

    @Test
    void aDeadLetterKeepsTheMessageAndSaysWhereItFailedOnce() {
        String topic = newTopic("orders", "1");
        byte[] notText = {(byte) 0xFF, 0, 1};
        List<Header> headers = List.of(
                new RecordHeader("trace", bytes("a")),
                new RecordHeader("__connect.errors.offset", bytes("99")),
                new RecordHeader("trace", null));
        send(new ProducerRecord<>(topic, 0, 1_700_000_000_123L, notText, bytes("\"two\""), headers));

        TopicRecords records = reader(topic, "INT").read(SPARK);
        assertThat(records.topic(topic).count()).isEqualTo(2);
        assertThat(records.errors().count()).isEqualTo(1);

        assertThat(consume(dead)).singleElement().satisfies(letter -> {
            assertThat(letter.key()).isEqualTo(notText);
            assertThat(text(letter.value())).isEqualTo("\"two\"");
            assertThat(headersOf(letter))
                    .containsExactly(
                            "trace=a",
                            "trace=null",
                            "__polytopic.timestamp=1700000000123",
                            "__connect.errors.topic=" + topic,
                            "__connect.errors.partition=0",
                            "__connect.errors.offset=1",
                            "__connect.errors.stage=VALUE_CONVERTER",
                            "__connect.errors.exception.message=expected INT, found \"two\"");
        });
    }

    @Test
    void thePartitionsOfOneTaskShareAProducer() {
        String topic = create(unique("orders"), 5, Map.of());
        IntStream.range(0, 5).forEach(partition -> send(new ProducerRecord<>(topic, partition, null, bytes("bad"))));
        Set<String> before = producerThreads();

        List<String> during = SPARK.read()
                .format("polytopic")
                .option("kafka.bootstrap.servers", KAFKA.clientProperties().get("bootstrap.servers"))
                .options(Map.of("topic", topic, "value.codec", "json", "value.schema", "INT", "deadLetterTopic", dead))
                .load()
                .coalesce(1)
                .mapPartitions(
                        (MapPartitionsFunction<Row, String>) rows -> {
                            rows.forEachRemaining(row -> {});
                            return producerThreads().iterator();
                        },
                        Encoders.STRING())
                .collectAsList();

        assertThat(during).filteredOn(name -> !before.contains(name)).hasSize(1);
        assertThat(consume(dead)).hasSize(5);
    }

    private static Set<String> producerThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .map(Thread::getName)
                .filter(name -> name.startsWith("kafka-producer-network-thread"))
                .collect(Collectors.toSet());
    }

    @Test
    void aMessageAsLargeAsItsTopicAllowsStillFits() {
        String topic = newTopic("large", "x".repeat(1_048_400));

        assertThat(reader(topic, "INT").read(SPARK).counts()).isEqualTo(Map.of(topic, new Counts(0, 0, 1)));

        assertThat(consume(dead))
                .extracting(ConsumerRecord::serializedValueSize)
                .containsExactly(1_048_400);
    }

    @Test
    void replaySendsEachMessageOnceAndKeepsThoseThatStillFail() {
        String topic = create(unique("orders"), 2, Map.of());
        long now = System.currentTimeMillis();
        String time = "__polytopic.timestamp=" + now;
        String mark = "__polytopic.replayed=" + topic;
        send(new ProducerRecord<>(
                topic, 1, now, bytes("k"), bytes("1.5"), List.of(new RecordHeader("trace", bytes("a")))));
        send(new ProducerRecord<>(topic, 0, now, null, bytes("\"word\"")));
        reader(topic, "INT").read(SPARK).counts();
        reader(topic, "INT").read(SPARK).counts();

        Optional<String> cause = Optional.of(topic + " value, partition 0, offset 0: expected DOUBLE, found \"word\"");
        assertThat(reader(topic, "DOUBLE").replay()).isEqualTo(new ReplayReport(1, 1, 2, 0, cause));
        assertThat(reader(topic, "DOUBLE").replay()).isEqualTo(new ReplayReport(0, 2, 2, 0, cause));
        assertThat(reader(topic, "STRING").replay()).isEqualTo(new ReplayReport(1, 3, 0, 0, Optional.empty()));

        assertThat(consume(topic).stream().filter(record -> record.offset() > 0))
                .extracting(
                        ConsumerRecord::partition,
                        record -> text(record.key()),
                        record -> text(record.value()),
                        TestKafka::headersOf)
                .containsExactlyInAnyOrder(
                        tuple(1, "k", "1.5", List.of("trace=a", time, mark + "/1/0")),
                        tuple(0, null, "\"word\"", List.of(time, mark + "/0/0")));
    }

    /** A commit returns once it is decided, and the partitions learn of it later. */
    @Test
    void whatAReplaySentCanBeReadOnceItReturns() {
        String topic = create(unique("orders"), 20, Map.of());
        create(dead, 1, Map.of());
        List<TopicPartition> partitions = IntStream.range(0, 20)
                .mapToObj(partition -> new TopicPartition(topic, partition))
                .toList();
        try (Cluster cluster = new Cluster(KAFKA)) {
            for (int round = 0; round < 5; round++) {
                for (TopicPartition partition : partitions) {
                    List<Header> coordinates = DeadLetterHeaders.of(
                            topic, partition.partition(), round, DeadLetterHeaders.VALUE_STAGE, "bad");
                    send(new ProducerRecord<>(dead, 0, bytes("k"), bytes("1"), coordinates));
                }

                assertThat(reader(topic, "INT").replay().sent()).isEqualTo(20);

                assertThat(cluster.offsets(partitions, OffsetSpec.latest()))
                        .isEqualTo(cluster.uncommittedOffsets(Cluster.each(partitions, OffsetSpec.latest())));
            }
        }
    }

    @Test
    void lettersThatCannotGoBackHoldUpNoOthers() {
        String topic = create(unique("tight"), 1, Map.of("max.message.bytes", "5000"));
        String gone = newTopic("gone", "\"lost\"");
        KafkaConnection compressing = KAFKA.withProperty("compression.type", "gzip");
        send(topic, "\"before\"");
        try (KafkaProducer<byte[], byte[]> producer = Clients.producer(compressing)) {
            get(producer.send(new ProducerRecord<>(topic, bytes('"' + "x".repeat(50_000) + '"'))));
        }
        send(topic, "\"after\"");
        reader(gone, "INT").read(SPARK).counts();
        reader(topic, "INT").read(SPARK).counts();
        delete(gone);
        MultiTopicModel mended = model(topic(topic, "STRING"), topic(gone, "STRING"));

        assertThat(MultiTopicReader.of(KAFKA, mended)
                        .option("deadLetterTopic", dead)
                        .replay())
                .isEqualTo(new ReplayReport(2, 0, 0, 2, Optional.empty()));
        assertThat(MultiTopicReader.of(compressing, mended)
                        .deadLetterTopic(dead)
                        .replay())
                .isEqualTo(new ReplayReport(1, 2, 0, 1, Optional.empty()));
        assertThat(consume(topic)).map(record -> record.value().length).containsExactly(8, 50_002, 7, 8, 7, 50_002);
    }

    @Test
    void settingsThatWouldLoseOrLoopAreRefused() {
        assertThat(problemsOf(() -> reader(dead, "INT").read(SPARK)))
                .singleElement()
                .asString()
                .contains("is also read");
        assertThat(problemsOf(() -> reader("t", "INT").mode(Mode.FAILFAST).read(SPARK)))
                .singleElement()
                .asString()
                .contains("FAILFAST");
        assertThat(problemsOf(() -> reader("t", "INT").replay()))
                .singleElement()
                .asString()
                .contains(dead + " does not exist");
    }

    @Test
    void batchesFitTopicsWithASmallMessageLimit() {
        Map<String, String> small = Map.of("max.message.bytes", "3000");
        String topic = create(unique("small"), 1, small);
        create(dead, 1, small);
        KafkaConnection impatient =
                KAFKA.withProperty("request.timeout.ms", "10000").withProperty("delivery.timeout.ms", "15000");
        MultiTopicWriter.of(impatient, topic(topic, "id BIGINT").build())
                .write(SPARK.range(500).toDF());

        MultiTopicReader.of(impatient, topic(topic, "INT").build())
                .deadLetterTopic(dead)
                .read(SPARK)
                .counts();
        ReplayReport report = MultiTopicReader.of(
                        impatient, topic(topic, "id BIGINT").build())
                .deadLetterTopic(dead)
                .replay();

        assertThat(report).isEqualTo(new ReplayReport(500, 0, 0, 0, Optional.empty()));
    }

    @Test
    void aReplayThatIsSlowerThanATransactionMayBeStillEnds() {
        String topic = newTopic("slow", "1,1", "x", "x", "x", "x");
        reader(topic, "INT").read(SPARK).counts();
        KafkaConnection kafka = KAFKA.withProperty("transaction.timeout.ms", "2000");
        CountingCodec.ON_PARSE.set(
                () -> LockSupport.parkNanos(Duration.ofMillis(800).toNanos()));
        try {
            assertThat(MultiTopicReader.of(
                                    kafka,
                                    TopicModel.builder(topic, Format.of("counting"))
                                            .build())
                            .deadLetterTopic(dead)
                            .replay())
                    .extracting(
                            ReplayReport::sent,
                            ReplayReport::alreadySent,
                            ReplayReport::stillBad,
                            ReplayReport::skipped)
                    .containsExactly(1L, 0L, 4L, 0L);
        } finally {
            CountingCodec.ON_PARSE.set(() -> {});
        }
    }
}
