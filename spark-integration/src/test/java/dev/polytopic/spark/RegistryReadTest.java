package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.consume;
import static dev.polytopic.spark.TestKafka.newTopic;
import static dev.polytopic.spark.TestKafka.send;
import static dev.polytopic.spark.TestKafka.unique;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.shown;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.connection.RegistryLogin;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.embedded.registry.Fault;
import dev.polytopic.embedded.registry.StoredSchema;
import dev.polytopic.format.Format;
import dev.polytopic.model.TopicModel;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.offsets.OffsetStore;
import dev.polytopic.spark.offsets.Offsets;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The reader against the registry double and the real broker. */
class RegistryReadTest {
    private static final Logger LOG = Logger.getLogger("dev.polytopic.registry");

    private final EmbeddedRegistry registry = EmbeddedRegistry.start();
    // The header keeps a JVM's cached client from serving a later registry on the same port.
    private final RegistryConnection connection = RegistryConnection.to(registry.url())
            .withHeader("X-Test", unique("test"))
            .withRetries(1);
    private final String topic = newTopic("orders");
    private final List<String> sunk = new CopyOnWriteArrayList<>();
    private final List<String> warnings = new CopyOnWriteArrayList<>();
    private final Handler listener = new StreamHandler() {
        @Override
        public void publish(LogRecord record) {
            warnings.add(record.getMessage());
        }
    };

    @TempDir
    Path folder;

    @BeforeEach
    void listen() {
        LOG.addHandler(listener);
    }

    @AfterEach
    void stop() {
        LOG.removeHandler(listener);
        registry.close();
    }

    @ParameterizedTest
    @EnumSource
    void eachMessageIsReadByItsOwnSchemaAndResolvedToTheLatest(FramedCodec codec) {
        sendFirst(codec);
        ProducerRecord<byte[], byte[]> byHeader = new ProducerRecord<>(topic, codec.secondPayload);
        byHeader.headers().add("__value_schema_id", codec.framed(register(codec.second), new byte[0]));
        send(byHeader);

        TopicRecords records = reader(codec.format(connection))
                .option("columnNameOfSchemaId", "schema_id")
                .read(SPARK);

        assertThat(shown(records.topic(topic), "value", "schema_id"))
                .containsExactly("{21, hi, null}, 1", "{21, hi, x}, 2");
    }

    @ParameterizedTest
    @EnumSource
    void theReadersSchemaIsFixedWhenTheReadIsMade(FramedCodec codec) {
        sendFirst(codec);
        TopicRecords records = reader(codec.format(connection)).read(SPARK);

        register(codec.second);

        assertThat(shown(records.topic(topic), "value")).containsExactly("{21, hi}");
        assertThat(registry.requests())
                .filteredOn(request -> request.target().contains("latest"))
                .hasSize(1);
    }

    @Test
    void theSchemaIdIsNullOnATopicWithoutFraming() {
        sendFirst(FramedCodec.AVRO);
        String counters = newTopic("counters");
        send(new ProducerRecord<>(
                counters, ByteBuffer.allocate(8).putLong(1L << 24).array()));

        TopicRecords records = MultiTopicReader.of(
                        KAFKA,
                        model(
                                TopicModel.builder(topic, FramedCodec.AVRO.format(connection)),
                                TopicModel.builder(counters, Format.binary())))
                .option("columnNameOfSchemaId", "schema_id")
                .read(SPARK);

        assertThat(shown(records.all(), "topic", "schema_id"))
                .containsExactlyInAnyOrder(topic + ", 1", counters + ", null");
    }

    @ParameterizedTest
    @EnumSource
    void aFieldThatAppearsInARunningStreamIsReportedOnce(FramedCodec codec) throws Exception {
        sendFirst(codec);
        StreamingQuery query = sink(reader(codec.format(connection))).start();
        try {
            query.processAllAvailable();
            for (int batch = 0; batch < 2; batch++) {
                sendSecond(codec);
                query.processAllAvailable();
            }
        } finally {
            query.stop();
        }

        assertThat(sunk).containsExactly("0, {21, hi}", "1, {21, hi}", "2, {21, hi}");
        assertThat(warnings).singleElement().asString().contains(topic + " value", "schema 2", "note");
    }

    @ParameterizedTest
    @EnumSource
    void onRequestANewFieldStopsTheStreamAndARestartReadsIt(FramedCodec codec) throws Exception {
        MultiTopicReader reader = reader(codec.format(connection).withOption("onNewField", "fail"));
        sendFirst(codec);
        StreamingQuery query = sink(reader).start();
        try {
            query.processAllAvailable();
            sendSecond(codec);
            assertThatThrownBy(query::processAllAvailable).hasStackTraceContaining("lacks: note. Stopped");
        } finally {
            query.stop();
        }

        sendFirst(codec);
        drain(reader);

        assertThat(sunk).containsExactly("0, {21, hi}", "1, {21, hi, x}", "2, {21, hi, null}");
    }

    @ParameterizedTest
    @CsvSource({"AVRO, 503", "PROTOBUF, 401", "JSON, 404"})
    void anOutageFailsAStreamWithNothingDeadLetteredOrSkipped(FramedCodec codec, int status) throws Exception {
        sendFirst(codec);
        String dead = unique("dead");
        MultiTopicReader reader = reader(codec.format(connection).withSchema(codec.first.text()))
                .mode(Mode.DROPMALFORMED)
                .deadLetterTopic(dead);
        registry.fail(Fault.html(status));

        assertThatThrownBy(() -> drain(reader))
                .hasStackTraceContaining(RegistryException.class.getName())
                .hasStackTraceContaining("" + status);
        assertThat(sunk).isEmpty();
        registry.recover();
        drain(reader);

        assertThat(sunk).containsExactly("0, {21, hi}");
        assertThat(consume(dead)).isEmpty();
    }

    @Test
    void aRefusedLoginFailsAnIncrementalRunAndStoresNoOffset() {
        FramedCodec codec = FramedCodec.AVRO;
        sendFirst(codec);
        String dead = unique("dead");
        OffsetStore store = OffsetStore.file(folder.resolve("offsets.json").toString());
        Consumer<String> runWithPassword =
                password -> reader(codec.format(connection.withLogin(new RegistryLogin.Basic("ann", password)))
                                .withSchema(codec.first.text()))
                        .deadLetterTopic(dead)
                        .incremental(store)
                        .run(SPARK, this::collect);
        registry.requireBasic("ann", "right");

        assertThatThrownBy(() -> runWithPassword.accept("wrong"))
                .hasStackTraceContaining(RegistryException.class.getName())
                .hasStackTraceContaining("401");
        assertThat(store.load()).isEqualTo(Offsets.NONE);
        runWithPassword.accept("right");

        assertThat(sunk).containsExactly("0, {21, hi}");
        assertThat(consume(dead)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void anUnknownIdIsABadMessageThatIsReplayedOnceTheRegistryHasIt(FramedCodec codec) {
        sendFirst(codec);
        byte[] early = codec.framed(2, codec.secondPayload);
        send(new ProducerRecord<>(topic, early));
        String dead = unique("dead");
        MultiTopicReader reader = reader(codec.format(connection)).deadLetterTopic(dead);

        assertThat(shown(reader.read(SPARK).topic(topic), "value", "error.kind", "error.message LIKE '%id 2%'"))
                .containsExactly("{21, hi}, null, null", "null, schema, true");
        assertThat(consume(dead)).extracting(ConsumerRecord::value).containsExactly(early);
        register(codec.second);

        assertThat(reader.replay().sent()).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource
    void aFramedMessageOnATopicWithoutFramingNamesTheOption(FramedCodec codec) {
        sendFirst(codec);
        Format unframed = Format.of(codec.name()).withSchema(codec.first.text());

        assertThat(shown(reader(unframed).read(SPARK).errors(), "error.message"))
                .singleElement()
                .asString()
                .contains("framing", "confluent");
    }

    private int register(StoredSchema schema) {
        return registry.register(topic + "-value", schema);
    }

    private void sendFirst(FramedCodec codec) {
        send(new ProducerRecord<>(topic, codec.framed(register(codec.first), codec.firstPayload)));
    }

    private void sendSecond(FramedCodec codec) {
        send(new ProducerRecord<>(topic, codec.framed(register(codec.second), codec.secondPayload)));
    }

    private MultiTopicReader reader(Format format) {
        return MultiTopicReader.of(KAFKA, TopicModel.builder(topic, format).build());
    }

    private void collect(TopicRecords records) {
        sunk.addAll(shown(records.topic(topic), "offset", "value"));
    }

    private DataStreamWriter<Row> sink(MultiTopicReader reader) {
        return reader.readStream(SPARK)
                .foreachBatch((batch, id) -> collect(batch))
                .option("checkpointLocation", folder.resolve("checkpoint").toString());
    }

    private void drain(MultiTopicReader reader) throws TimeoutException, StreamingQueryException {
        sink(reader).trigger(Trigger.AvailableNow()).start().awaitTermination();
    }
}
