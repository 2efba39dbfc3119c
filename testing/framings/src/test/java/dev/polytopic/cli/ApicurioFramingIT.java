package dev.polytopic.cli;

import static dev.polytopic.cli.Language.AVRO;
import static dev.polytopic.cli.Language.FIRST_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.model.internal.RegistryTopics;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Apicurio's own serializers and server. */
class ApicurioFramingIT extends MakerContract {
    private static final String HEADERS = "apicurio.registry.headers.enabled";
    private static final String USE_ID = "apicurio.registry.use-id";
    private static final String FOUR_BYTES = "apicurio.registry.as-confluent";

    @AutoClose
    private final Server apicurio = Server.apicurio();

    @Override
    String framing() {
        return "apicurio";
    }

    @Override
    String registryUrl() {
        return apicurio.url() + "/apis/registry/v2";
    }

    /** The third is what the serializers of Apicurio 3 do unless they are told otherwise. */
    @Override
    List<Layout> layouts() {
        return List.of(
                new Layout(Map.of(), Map.of("schemaIdLocation", "header")),
                new Layout(Map.of(HEADERS, "false"), Map.of()),
                new Layout(
                        Map.of(HEADERS, "false", FOUR_BYTES, "true", USE_ID, "contentId"),
                        Map.of("apicurioVersion", "3")),
                new Layout(
                        Map.of(HEADERS, "false", FOUR_BYTES, "true"),
                        Map.of("apicurioVersion", "3", "apicurioId", "global")),
                new Layout(Map.of(USE_ID, "contentId"), Map.of("schemaIdLocation", "header", "apicurioId", "content")));
    }

    @Override
    <T> T withMaker(Language language, String schema, Layout layout, Function<Serde<String>, T> use) {
        return Makers.with("ApicurioSerde", registryUrl(), language, schema, layout.settings(), use);
    }

    @ParameterizedTest
    @CsvSource({"0", "1", "2", "4"})
    void theUsualLayoutsReadWithNoOptionAndByAnyOfTheServersUrls(int layout) {
        ProducerRecord<byte[], byte[]> record = bothVersions(
                        Topics.newName(), Language.PROTOBUF, layouts().get(layout))
                .get(1);

        for (String path : List.of("", "/apis/ccompat/v6")) {
            Format format = format(Language.PROTOBUF, USUAL).withRegistry(RegistryConnection.to(apicurio.url() + path));
            assertThat(read(format, record)).hasToString("{id=2, buyer={name=Al}, note=gift}");
        }
    }

    @ParameterizedTest
    @CsvSource({"RecordIdStrategy, record", "TopicRecordIdStrategy, topic-record"})
    void aRecordsNamespaceIsItsGroup(String strategy, String option) {
        String topic = Topics.newName();
        String schema = AVRO.first.replace("\"Order\"", "\"Of" + topic + "\"");
        Layout layout = new Layout(
                Map.of(
                        "apicurio.registry.artifact-resolver-strategy",
                        "io.apicurio.registry.serde.avro.strategy." + strategy),
                Map.of("subjectStrategy", option));
        ProducerRecord<byte[], byte[]> record = byMaker(topic, AVRO, schema, layout, FIRST_VALUE);
        Format format = format(AVRO, layout);

        assertThat(read(format, record).toString()).contains("Of" + topic + "={id=1, buyer={name=Zoë}}");
        assertThat(readByMaker(
                        topic,
                        AVRO,
                        layout,
                        format.withSchema(schema).withOption("autoRegister", "false"),
                        FIRST_VALUE))
                .isEqualToIgnoringWhitespace(FIRST_VALUE);
    }

    @Test
    void aSchemaWhoseFieldsWereReorderedGetsAnIdOfItsOwn() {
        String topic = Topics.newName();
        Format format = format(AVRO, USUAL).withOption("apicurioGroup", "sales");
        String value = "{\"a\":1,\"b\":2}";

        assertThat(readByMaker(topic, AVRO, USUAL, format.withSchema("a INT NOT NULL, b INT NOT NULL"), value))
                .isEqualToIgnoringWhitespace(value);
        assertThat(readByMaker(topic, AVRO, USUAL, format.withSchema("b INT NOT NULL, a INT NOT NULL"), value))
                .isEqualToIgnoringWhitespace("{\"b\":2,\"a\":1}");
        assertThat(new RegistryTopics(RegistryConnection.to(registryUrl())).names())
                .doesNotContain(topic);
    }

    @Test
    void importsAreRegisteredAndAChangedOneNeverHasTheOldId(@TempDir Path folder) throws IOException {
        String topic = Topics.newName();
        Path imported = Files.createDirectory(folder.resolve("money")).resolve("price.proto");
        Format format = format(Language.PROTOBUF, USUAL)
                .withOption("importPath", folder.toString())
                .withSchema("""
                        syntax = "proto3"; package shop; import "money/price.proto"; message Order { Price price = 1; }
                        """);
        String value = "{\"price\":{\"net\":3}}";

        Files.writeString(imported, "syntax = \"proto3\"; package shop; message Price { int32 net = 1; }");
        assertThat(readByMaker(topic, Language.PROTOBUF, USUAL, format, value)).isEqualToIgnoringWhitespace(value);
        assertThat(new RegistryTopics(RegistryConnection.to(registryUrl())).names())
                .contains(topic);

        Files.writeString(imported, "syntax = \"proto3\"; package shop; message Price { int32 net = 2; }");
        assertThatThrownBy(Messages.of(format, topic, Side.VALUE)::serializedType)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("change the text too");
    }

    @Test
    void anIncompatibleSchemaIsRefused() throws IOException, InterruptedException {
        String topic = Topics.newName();
        readByMaker(topic, AVRO, USUAL, format(AVRO, USUAL).withSchema(AVRO.first), FIRST_VALUE);
        HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create(
                                        registryUrl() + "/groups/default/artifacts/" + topic + "-value/rules"))
                                .header("Content-Type", "application/json")
                                .POST(HttpRequest.BodyPublishers.ofString(
                                        "{\"type\": \"COMPATIBILITY\", \"config\": \"BACKWARD\"}"))
                                .build(),
                        HttpResponse.BodyHandlers.discarding());
        Format changed = format(AVRO, USUAL).withSchema(AVRO.first.replace("int", "boolean"));

        assertThatThrownBy(Messages.of(changed, topic, Side.VALUE)::serializedType)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("incompatible");
    }

    @Test
    void anUnknownIdIsABadMessageAndAWrongUrlFailsTheTask() {
        ProducerRecord<byte[], byte[]> record =
                new ProducerRecord<>("orders", HexFormat.of().parseHex("0000000000000fffff02"));
        Format format = format(AVRO, USUAL).withSchema("id INT");

        assertThatThrownBy(() -> read(format, record))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("found id 1048575");
        assertThatThrownBy(() -> read(format.withRegistry(RegistryConnection.to(registryUrl() + "/more")), record))
                .isInstanceOf(RegistryException.class)
                .hasMessageContaining("check the URL");
    }

    @Test
    void avroInJsonIsNeverReadAsBinary() {
        Layout layout = new Layout(Map.of("apicurio.registry.avro.encoding", "JSON"), Map.of());
        ProducerRecord<byte[], byte[]> record = byMaker(Topics.newName(), AVRO, AVRO.first, layout, FIRST_VALUE);

        assertThatThrownBy(() -> read(format(AVRO, USUAL), record)).hasMessageContaining("set jsonEncoding to true");
    }
}
