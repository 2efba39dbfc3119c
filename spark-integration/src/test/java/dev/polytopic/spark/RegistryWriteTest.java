package dev.polytopic.spark;

import static dev.polytopic.spark.PolytopicFunctions.serializeColumn;
import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.consume;
import static dev.polytopic.spark.TestKafka.exists;
import static dev.polytopic.spark.TestKafka.headersOf;
import static dev.polytopic.spark.TestKafka.newTopic;
import static dev.polytopic.spark.TestKafka.unique;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.problemsOf;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.topic;
import static dev.polytopic.spark.TestSpark.values;
import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.embedded.registry.Fault;
import dev.polytopic.format.Format;
import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The writer against the registry double and the real broker. */
class RegistryWriteTest {
    private final EmbeddedRegistry registry = EmbeddedRegistry.start();
    // The header keeps a JVM's cached client from serving a later registry on the same port.
    private final RegistryConnection connection =
            RegistryConnection.to(registry.url()).withHeader("X-Test", unique("test"));
    private final String topic = unique("orders");

    @AfterEach
    void stop() {
        registry.close();
    }

    @ParameterizedTest
    @EnumSource
    void theIdGoesInThePrefixAndAStaleHeaderIsDropped(FramedCodec codec) {
        registry.register("another-value", codec.second);
        TopicModel model = TopicModel.builder(topic, first(codec))
                .headersFieldName("headers")
                .build();

        MultiTopicWriter.of(KAFKA, model)
                .write(values("name, id, headers", "'hi', 21, map('__value_schema_id', 'stale', 'trace', 't')"));

        assertThat(consume(topic)).singleElement().satisfies(record -> {
            assertThat(record.value()).isEqualTo(codec.framed(2, codec.firstPayload));
            assertThat(headersOf(record)).containsExactly("trace=t");
        });
        assertThat(read(TopicModel.builder(topic, codec.format(connection)), "value", "schema_id", "error"))
                .containsExactly("{21, hi}, 2, null");
    }

    @ParameterizedTest
    @EnumSource
    void idsGoInHeadersOnRequestAndATombstoneHasOnlyItsKeys(FramedCodec codec) {
        Format format = first(codec).withOption("schemaIdLocation", "header");
        TopicModel model = TopicModel.builder(topic, format)
                .key(format)
                .keyFieldName("k")
                .valueFieldsNames("v.*")
                .headersFieldName("headers")
                .build();
        String order = "named_struct('id', 21, 'name', 'hi'), ";
        String stale = "map('__key_schema_id', 'stale', '__value_schema_id', 'stale')";

        MultiTopicWriter.of(KAFKA, model)
                .write(values("k, v, headers", order + order + stale, order + "null, " + stale));

        UUID guid = registry.versions(topic + "-value").get(0).guid();
        byte[] id = ByteBuffer.allocate(17 + codec.indexes.length)
                .put((byte) 1)
                .putLong(guid.getMostSignificantBits())
                .putLong(guid.getLeastSignificantBits())
                .put(codec.indexes)
                .array();
        List<ConsumerRecord<byte[], byte[]>> records = consume(topic);
        assertThat(records).extracting(ConsumerRecord::value).containsExactly(codec.firstPayload, null);
        assertThat(records.get(0).headers())
                .containsExactly(new RecordHeader("__key_schema_id", id), new RecordHeader("__value_schema_id", id));
        assertThat(records.get(1).headers()).containsExactly(new RecordHeader("__key_schema_id", id));
        assertThat(registry.subjects()).containsExactly(topic + "-key", topic + "-value");
        assertThat(read(
                        TopicModel.builder(topic, codec.format(connection)).key(codec.format(connection)),
                        "key",
                        "value",
                        "schema_id",
                        "error"))
                .containsExactly("{21, hi}, {21, hi}, " + guid + ", null", "{21, hi}, null, null, null");
    }

    @ParameterizedTest
    @EnumSource(names = {"AVRO", "JSON"})
    void aSchemaTakenFromTheColumnsIsRegisteredAndReadBack(FramedCodec codec) {
        TopicModel.Builder model = TopicModel.builder(topic, codec.format(connection));

        MultiTopicWriter.of(KAFKA, model.build())
                .write(values("total, day, tags", "1.50BD, DATE'2026-03-04', array('a')"));

        assertThat(read(model, "value", "typeof(value)"))
                .containsExactly("{1.50, 2026-03-04, [a]}, struct<total:decimal(3,2),day:date,tags:array<string>>");
    }

    @ParameterizedTest
    @EnumSource
    void nothingIsRegisteredUntilAllValidationHasPassed(FramedCodec codec) {
        String other = unique("other");
        Dataset<Row> rows = values("topic, id, name", "'" + topic + "', 21, 'hi'");
        TopicModel.Builder sound = TopicModel.builder(topic, first(codec));

        assertThat(problemsOf(() -> MultiTopicWriter.of(KAFKA, model(sound, topic(other, "absent INT")))
                        .write(rows)))
                .singleElement()
                .asString()
                .contains(other, "absent");
        assertThat(problemsOf(() -> MultiTopicWriter.of(
                                KAFKA, model(sound, topic(other, "id INT").replicas(5)))
                        .write(rows)))
                .singleElement()
                .asString()
                .contains(other, "the broker will not create");
        assertThat(problemsOf(() -> MultiTopicWriter.of(KAFKA, model(sound))
                        .ifMissing(IfMissing.ERROR)
                        .write(rows)))
                .singleElement()
                .asString()
                .contains(topic, "does not exist");

        assertThat(registry.subjects()).isEmpty();
        assertThat(exists(topic)).isFalse();
    }

    @Test
    void aColumnFunctionThatIsRefusedRegistersNothing() {
        Format format =
                first(FramedCodec.AVRO).withOption("subject", "orders").withOption("schemaIdLocation", "header");
        Dataset<Row> rows = values("v", "named_struct('id', 21, 'name', 'hi')");

        assertThat(problemsOf(() -> rows.select(serializeColumn(col("v"), format))))
                .singleElement()
                .asString()
                .contains("one column cannot hold");
        assertThat(registry.subjects()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void anIncompatibleSchemaFailsBeforeAnythingIsRegisteredOrSent(FramedCodec codec) {
        String frozen = newTopic("frozen");
        registry.register(frozen + "-value", codec.second);
        registry.setCompatibility((candidate, earlier) -> List.of("note was removed"));
        Model model = model(TopicModel.builder(topic, first(codec)), TopicModel.builder(frozen, first(codec)));

        assertThat(problemsOf(() -> MultiTopicWriter.of(KAFKA, model)
                        .write(values("topic, id, name", "'" + topic + "', 1, 'a'", "'" + frozen + "', 2, 'b'"))))
                .singleElement()
                .asString()
                .contains(frozen + " value", "note was removed");

        assertThat(registry.subjects()).containsExactly(frozen + "-value");
        assertThat(registry.versions(frozen + "-value")).containsExactly(codec.second);
        assertThat(exists(topic)).isFalse();
        assertThat(consume(frozen)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aFewRequestsServeAnyNumberOfRowsAndTasks(FramedCodec codec) {
        MultiTopicWriter.of(
                        KAFKA,
                        TopicModel.builder(topic, first(codec)).partitions(4).build())
                .write(SPARK.range(0, 5000, 1, 12).selectExpr("id", "'hi' AS name"));
        long forWriting = registry.requestCount();
        Dataset<Row> table = MultiTopicReader.of(
                        KAFKA,
                        TopicModel.builder(topic, codec.format(connection)).build())
                .option("minPartitions", "12")
                .read(SPARK)
                .topic(topic);

        assertThat(shown(table, "count(value)", "sum(value.id)")).containsExactly("5000, 12497500");
        assertThat(forWriting).as("%s", registry.requests()).isBetween(1L, 4L);
        assertThat(registry.requestCount() - forWriting)
                .as("%s", registry.requests())
                .isBetween(1L, 2L);
    }

    @Test
    void tasksWriteWithTheIdThatTheDriverFound() {
        FramedCodec codec = FramedCodec.AVRO;
        registry.register(topic + "-value", codec.first);
        Format latest = codec.format(connection).withOption("schemaVersion", "latest");
        Dataset<Row> records =
                MultiTopicWriter.of(TopicModel.builder(topic, latest).build()).encode(values("id, name", "21, 'hi'"));

        registry.register(topic + "-value", codec.second);
        registry.fail(Fault.error(401, 401));

        assertThat(records.first().<byte[]>getAs("value")).isEqualTo(codec.framed(1, codec.firstPayload));
    }

    private Format first(FramedCodec codec) {
        return codec.format(connection).withSchema(codec.first.text());
    }

    private List<String> read(TopicModel.Builder model, String... columns) {
        return shown(
                MultiTopicReader.of(KAFKA, model.build())
                        .option("columnNameOfSchemaId", "schema_id")
                        .read(SPARK)
                        .topic(topic),
                columns);
    }
}
