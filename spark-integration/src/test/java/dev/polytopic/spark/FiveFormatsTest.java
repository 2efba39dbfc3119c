package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.bytes;
import static dev.polytopic.spark.TestKafka.consume;
import static dev.polytopic.spark.TestKafka.send;
import static dev.polytopic.spark.TestKafka.unique;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.shown;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.format.Format;
import dev.polytopic.model.Model;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Counts;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each format as key and as value through the real broker, in one write and one read. */
@Tag("fallbacks")
class FiveFormatsTest {
    private static final String DDL = "id BIGINT, name STRING";
    private static final List<Sample> SAMPLES = List.of(
            new Sample(Format.of("json").withSchema(DDL), bytes("{\"id\":21,\"name\":\"hi\"}")),
            new Sample(Format.of("csv").withSchema(DDL), bytes("21,hi")),
            new Sample(Format.of("xml").withSchema(DDL), bytes("<ROW><id>21</id><name>hi</name></ROW>")),
            new Sample(Format.of("avro").withSchema(FramedCodec.AVRO.first.text()), FramedCodec.AVRO.firstPayload),
            new Sample(
                    Format.of("protobuf").withSchema(FramedCodec.PROTOBUF.first.text()),
                    FramedCodec.PROTOBUF.firstPayload));
    private static final String AWKWARD = "é,\"名\" <&>\r\n😀";
    private static final byte[] GARBAGE = {(byte) 0xff};
    private static final List<TopicModel> TOPICS = new ArrayList<>();

    private static TopicRecords records;

    /** A format, and its message for the record (21, hi). */
    private record Sample(Format format, byte[] message) {}

    @BeforeAll
    static void writeAndRead() {
        List<Row> rows = new ArrayList<>();
        Row plain = RowFactory.create(21L, "hi");
        Row awkward = RowFactory.create(Long.MIN_VALUE, AWKWARD);
        for (int topicIndex = 0; topicIndex < SAMPLES.size(); topicIndex++) {
            String topic = unique("formats");
            TOPICS.add(TopicModel.builder(topic, SAMPLES.get(topicIndex).format())
                    .key(keyOf(topicIndex).format())
                    .keyFieldName("k")
                    .valueFieldsNames("v.*")
                    .build());
            rows.add(RowFactory.create(topic, plain, plain));
            rows.add(RowFactory.create(topic, awkward, awkward));
            rows.add(RowFactory.create(topic, plain, null));
            rows.add(RowFactory.create(topic, null, plain));
        }
        Model model = MultiTopicModel.of("formats", "topic", TOPICS);
        StructType columns = StructType.fromDDL("topic STRING, k STRUCT<%s>, v STRUCT<%1$s>".formatted(DDL));

        MultiTopicWriter.of(KAFKA, model)
                .write(SPARK.createDataFrame(rows, columns).coalesce(1));
        for (int topicIndex = 0; topicIndex < SAMPLES.size(); topicIndex++) {
            send(new ProducerRecord<>(TOPICS.get(topicIndex).name(), GARBAGE, null));
            send(new ProducerRecord<>(
                    TOPICS.get(topicIndex).name(), keyOf(topicIndex).message(), GARBAGE));
        }
        records = MultiTopicReader.of(KAFKA, model).read(SPARK).cache();
    }

    @AfterAll
    static void free() {
        records.unpersist();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4})
    void aPlainConsumerSeesEachFormatsOwnBytes(int topicIndex) {
        List<ConsumerRecord<byte[], byte[]>> sent =
                consume(TOPICS.get(topicIndex).name());
        byte[] key = keyOf(topicIndex).message();
        byte[] value = SAMPLES.get(topicIndex).message();

        assertThat(Stream.of(0, 2, 3).map(offset -> sent.get(offset).key())).containsExactly(key, key, null);
        assertThat(Stream.of(0, 2, 3).map(offset -> sent.get(offset).value())).containsExactly(value, null, value);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4})
    void valuesTombstonesAndBadMessagesComeBackApart(int topicIndex) {
        String topic = TOPICS.get(topicIndex).name();
        String awkward = "{" + Long.MIN_VALUE + ", " + AWKWARD + "}";

        assertThat(shown(records.topic(topic), "key", "value", "error.side"))
                .containsExactly(
                        "{21, hi}, {21, hi}, null",
                        awkward + ", " + awkward + ", null",
                        "{21, hi}, null, null",
                        "null, {21, hi}, null",
                        "null, null, key",
                        "{21, hi}, null, value");
        assertThat(records.counts()).containsEntry(topic, new Counts(3, 1, 2));
    }

    /** Another format than the value's, so that a mix-up of the two would show. */
    private static Sample keyOf(int topicIndex) {
        return SAMPLES.get((topicIndex + 1) % SAMPLES.size());
    }
}
