package dev.polytopic.spark;

import static dev.polytopic.spark.PythonPeer.json;
import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.consume;
import static dev.polytopic.spark.TestKafka.newTopic;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.values;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.format.Format;
import dev.polytopic.model.TopicModel;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.spark.PythonPeer.Side;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Exchanges messages with Confluent's Python client, through a real broker and Apicurio. That registry has no GUIDs,
 * which are all that the client puts in headers, so the double stands in for those. Python's protobuf deserializer gets
 * no registry, since neither it nor Apicurio converts text to descriptors.
 */
@Tag("programs")
@Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@ParameterizedClass
@EnumSource(FramedCodec.class)
class PythonClientIT {
    @AutoClose
    private static final PythonPeer PYTHON = new PythonPeer();

    @AutoClose
    private static final Apicurio APICURIO = Apicurio.start();

    // One order as each side has it. The first version is followed by a tombstone. The keys are long, since
    // Python's Avro deserializer refuses fewer than 6 bytes even where the id is in a header.
    private static final String FIELDS =
            "'name': 'Zoë 東', 'price': {'net': 19.9}, 'sizes': [-1, 300], 'tags': {'a': 'b'}";
    private static final String FIRST =
            "{'key': {'id': 'first'}, 'value': {" + FIELDS + "}}, {'key': {'id': 'deleted'}}";
    private static final String SECOND = "{'key': {'id': 'second'}, 'value': {" + FIELDS + ", 'note': 'x'}}";
    private static final String COLUMNS =
            "'name', 'Zoë 東', 'price', named_struct('net', 19.9D), 'sizes', array(-1, 300), 'tags', map('a', 'b')";
    private static final String[] FIRST_ROWS = {
        "named_struct('id', 'first'), named_struct(" + COLUMNS + ")", "named_struct('id', 'deleted'), null"
    };
    private static final String SECOND_ROW = "named_struct('id', 'second'), named_struct(" + COLUMNS + ", 'note', 'x')";
    private static final String SHOWN = "Zoë 東, {19.9}, [-1, 300], {a -> b}";
    private static final List<String> FIRST_SHOWN = List.of("{first}, {" + SHOWN + "}, null", "{deleted}, null, null");

    private final String topic = newTopic("shop");
    private String registry = APICURIO.url();
    private String strategy = "topic";
    private String idLocation = "prefix";
    private ShopSchemas schemas;

    @Parameter
    FramedCodec codec;

    @TempDir
    Path folder;

    @BeforeEach
    void chooseSchemas() {
        schemas = new ShopSchemas(codec, topic, folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {"topic", "record", "topic-record"})
    void whatPythonWritesIsReadByTheRegistrysSchemasOrTheFormatsOwn(String subjectStrategy) throws IOException {
        strategy = subjectStrategy;
        Side key = schemas.key();

        pythonWrites(schemas.order(1), FIRST);

        assertThat(read(
                        format(key).withOption("subject", subjectOf(key, "key")),
                        format(schemas.order(1)).withOption("subject", subjectOf(schemas.order(1), "value"))))
                .isEqualTo(FIRST_SHOWN);
        assertThat(read(own(key), own(schemas.wholeOrder(1)))).isEqualTo(FIRST_SHOWN);
    }

    @ParameterizedTest
    @ValueSource(strings = {"topic", "record", "topic-record"})
    void pythonReadsWhatIsWrittenUnderTheSubjectsThatItWouldName(String subjectStrategy) throws IOException {
        strategy = subjectStrategy;
        Side order = schemas.wholeOrder(1);

        write(own(schemas.key()), own(order), FIRST_ROWS);

        assertThat(pythonReads(order)).isEqualTo(json("[" + FIRST + "]"));
        List<String> subjects = new ArrayList<>(order.references().keySet());
        subjects.addAll(List.of(subjectOf(schemas.key(), "key"), subjectOf(order, "value")));
        assertThat(new RegistryRest(registry).subjects()).containsAll(subjects);
    }

    @Test
    void withPythonsSchemaAndItsReferencesTheSameBytesAreWritten() throws IOException {
        Side order = schemas.order(1);
        pythonWrites(order, FIRST);

        write(
                format(schemas.key()).withOption("schemaVersion", "latest"),
                format(order).withOption("schemaVersion", "latest"),
                FIRST_ROWS);

        List<ConsumerRecord<byte[], byte[]>> records = consume(topic);
        assertThat(records.get(2).key()).isEqualTo(records.get(0).key());
        assertThat(records.get(2).value()).isEqualTo(records.get(0).value());
        assertThat(pythonReads(order)).isEqualTo(json("[" + FIRST + "," + FIRST + "]"));
    }

    @Test
    void guidsInHeadersGoBothWays() throws IOException {
        try (EmbeddedRegistry withGuids = EmbeddedRegistry.start()) {
            registry = withGuids.url();
            idLocation = "header";
            pythonWrites(schemas.order(1), FIRST);
            assertThat(read(format(schemas.key()), format(schemas.order(1)))).isEqualTo(FIRST_SHOWN);

            write(own(schemas.key()), own(schemas.wholeOrder(1)), FIRST_ROWS);

            assertThat(pythonReads(schemas.order(1))).isEqualTo(json("[" + FIRST + "," + FIRST + "]"));
            assertThat(magicBytesOfHeaders()).hasSize(6).containsOnly((byte) 1);
        }
    }

    @Test
    void pythonReadsANumberInAHeader() throws IOException {
        idLocation = "header";

        write(own(schemas.key()), own(schemas.wholeOrder(1)), FIRST_ROWS);

        assertThat(pythonReads(schemas.wholeOrder(1))).isEqualTo(json("[" + FIRST + "]"));
        assertThat(magicBytesOfHeaders()).hasSize(3).containsOnly((byte) 0);
    }

    @Test
    void aStreamGoesOnWhenPythonsSchemaEvolvesAndANewReadHasTheField() throws Exception {
        pythonWrites(schemas.order(1), FIRST);
        List<String> sunk = new CopyOnWriteArrayList<>();
        MultiTopicReader reader = reader(format(schemas.key()), format(schemas.order(1)));
        StreamingQuery query = reader.readStream(SPARK)
                .foreachBatch((batch, id) -> sunk.addAll(shown(batch.topic(topic), "key", "value", "error")))
                .option("checkpointLocation", folder.resolve("checkpoint").toString())
                .start();
        try {
            query.processAllAvailable();
            pythonWrites(schemas.order(2), SECOND);
            query.processAllAvailable();
        } finally {
            query.stop();
        }

        assertThat(sunk).containsExactly(FIRST_SHOWN.get(0), FIRST_SHOWN.get(1), "{second}, {" + SHOWN + "}, null");
        assertThat(shown(reader.read(SPARK).topic(topic), "value"))
                .containsExactly("{" + SHOWN + ", null}", "null", "{" + SHOWN + ", x}");
    }

    @Test
    void oneDeserializerOfPythonsReadsASchemaThatEvolves() throws IOException {
        write(own(schemas.key()), own(schemas.wholeOrder(1)), FIRST_ROWS);
        write(own(schemas.key()), own(schemas.wholeOrder(2)), SECOND_ROW);

        assertThat(pythonReads(schemas.wholeOrder(2))).isEqualTo(json("[" + FIRST + "," + SECOND + "]"));
    }

    private String subjectOf(Side side, String field) {
        return switch (strategy) {
            case "topic" -> topic + "-" + field;
            case "record" -> side.record();
            default -> topic + "-" + side.record();
        };
    }

    /** A format without a schema. The header keeps a JVM's cached client from serving a later registry on one port. */
    private Format format(Side side) {
        Format format = codec.format(RegistryConnection.to(registry).withHeader("X-Test", topic))
                .withOption("schemaIdLocation", idLocation);
        return codec == FramedCodec.PROTOBUF ? format.withOption("message", side.record()) : format;
    }

    private Format own(Side side) {
        return format(side).withSchema(SchemaSource.file(Path.of(side.file()))).withOption("subjectStrategy", strategy);
    }

    private MultiTopicReader reader(Format key, Format value) {
        return MultiTopicReader.of(
                KAFKA, TopicModel.builder(topic, value).key(key).build());
    }

    private List<String> read(Format key, Format value) {
        return shown(reader(key, value).read(SPARK).topic(topic), "key", "value", "error");
    }

    private void write(Format key, Format value, String... rows) {
        TopicModel model = TopicModel.builder(topic, value)
                .key(key)
                .keyFieldName("k")
                .valueFieldsNames("v.*")
                .build();
        MultiTopicWriter.of(KAFKA, model).write(values("k, v", rows));
    }

    private List<Byte> magicBytesOfHeaders() {
        return consume(topic).stream()
                .flatMap(record -> Stream.of(record.headers().toArray()))
                .map((Header header) -> header.value()[0])
                .toList();
    }

    private void pythonWrites(Side value, String messages) throws IOException {
        Map<String, Object> request = request(value);
        request.put("messages", json("[" + messages + "]"));
        PYTHON.ask(request);
    }

    private JsonNode pythonReads(Side value) throws IOException {
        return PYTHON.ask(request(value));
    }

    private Map<String, Object> request(Side value) throws IOException {
        return new HashMap<>(Map.of(
                "kafka",
                KAFKA.bootstrapServers(),
                "registry",
                registry,
                "topic",
                topic,
                "strategy",
                strategy,
                "idLocation",
                idLocation,
                "key",
                schemas.key(),
                "value",
                value));
    }
}
