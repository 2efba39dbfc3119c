package dev.polytopic.cli;

import static dev.polytopic.cli.Language.SECOND_VALUE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import io.cloudevents.CloudEvent;
import io.cloudevents.core.builder.CloudEventBuilder;
import io.cloudevents.jackson.JsonFormat;
import io.cloudevents.kafka.CloudEventDeserializer;
import io.cloudevents.kafka.KafkaMessageFactory;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** CloudEvents' own Java SDK, both ways. */
class CloudEventsIT {
    private static final OffsetDateTime TIME = OffsetDateTime.parse("2026-03-04T10:15:30.123456+01:00");
    private static final String SUBJECT = "a \"quoted\" Zoë";

    @ParameterizedTest
    @CsvSource({
        "JSON, binary",
        "JSON, structured",
        "AVRO, binary",
        "AVRO, structured",
        "PROTOBUF, binary",
        "PROTOBUF, structured"
    })
    void eventsAreReadAndWrittenAsTheSdkHasThem(Language language, String mode) {
        Messages messages = Messages.of(
                language.format()
                        .withSchema(language.second)
                        .withOptions(Map.of(
                                "framing", "cloudevents",
                                "cloudEventsMode", mode,
                                "cloudEventsSource", "/shop",
                                "cloudEventsAttributes", "id, type, time, subject, attempt")),
                "orders",
                Side.VALUE);
        Map<String, Object> value = new HashMap<>(orderIn(language));
        value.putAll(Map.of(
                "ce_id", "e1",
                "ce_type", "shop.ordered",
                "ce_time", TIME.toInstant(),
                "ce_subject", SUBJECT,
                "ce_attempt", "3"));
        ProducerRecord<byte[], byte[]> made = bySdk("orders", event("e1", language), mode);

        assertThat(messages.parse(made.value(), Topics.headersOf(made))).isEqualTo(value);

        byte[] message = messages.serialize(value);
        CloudEvent read =
                new CloudEventDeserializer().deserialize("orders", Topics.headersOf(messages.headers()), message);
        assertThat(List.of(read.getId(), read.getSource().toString(), read.getType(), read.getSubject()))
                .containsExactly("e1", "/shop", "shop.ordered", SUBJECT);
        assertThat(read.getTime()).isAtSameInstantAs(TIME);
        assertThat(read.getExtension("attempt")).isEqualTo("3");
        assertThat(read.getDataContentType()).isEqualTo("application/" + language.codec());
        assertThat(read.getData().toBytes()).isEqualTo(dataIn(language));
    }

    @ParameterizedTest
    @CsvSource({"xml, application/xml, <ROW><n>7</n></ROW>", "csv, text/csv, 7"})
    void dataMayBeInACodecThatHasNoRegistry(String codec, String contentType, String data) {
        CloudEvent event = CloudEventBuilder.from(event("e1", Language.JSON))
                .withData(contentType, data.getBytes(UTF_8))
                .build();
        for (String mode : List.of("binary", "structured")) {
            Messages messages = Messages.of(
                    Format.of(codec)
                            .withSchema("n INT")
                            .withOptions(Map.of(
                                    "framing", "cloudevents", "cloudEventsMode", mode, "cloudEventsAttributes", "id")),
                    "orders",
                    Side.VALUE);
            ProducerRecord<byte[], byte[]> made = bySdk("orders", event, mode);

            Object value = messages.parse(made.value(), Topics.headersOf(made));
            byte[] message = messages.serialize(value);
            CloudEvent read =
                    new CloudEventDeserializer().deserialize("orders", Topics.headersOf(messages.headers()), message);

            assertThat(value).hasToString("{n=7, ce_id=e1}");
            assertThat(List.of(
                            read.getId(),
                            read.getDataContentType(),
                            new String(read.getData().toBytes(), UTF_8)))
                    .containsExactly("e1", contentType, data);
        }
    }

    @Test
    void discoverMakesAModelThatTailAndIngestReadInBothModes(@TempDir Path folder) throws IOException {
        String json = Topics.newName();
        String avro = Topics.newName();
        for (Map.Entry<String, Language> topic :
                Map.of(json, Language.JSON, avro, Language.AVRO).entrySet()) {
            Topics.send(List.of(
                    bySdk(topic.getKey(), event("e1", topic.getValue()), "binary"),
                    bySdk(topic.getKey(), event("e2", topic.getValue()), "structured")));
        }
        Files.writeString(folder.resolve("order.avsc"), Language.AVRO.second);

        String text = Topics.run("discover", "--topic", json);
        Path model = Files.writeString(folder.resolve("model.yaml"), text + """
                  - name: %s
                    value: {codec: avro, framing: cloudevents, schemaFile: order.avsc, options: {cloudEventsAttributes: "id, time"}}
                """.formatted(avro));

        assertThat(text).contains("codec: json", "framing: cloudevents", "note STRING");
        assertThat(Topics.run("tail", json, "--model", model, "--json"))
                .contains("\"ce_id\":\"e1\"", "\"ce_id\":\"e2\"");
        String query = "SELECT concat_ws(' ', ce_id, unix_micros(ce_time), buyer.name) AS r FROM ";
        String row = "{\"r\":\"%s 1772615730123456 Al\"}";
        assertThat(Topics.ingested(model, query + json + " UNION ALL " + query + avro))
                .containsExactlyInAnyOrder(
                        row.formatted("e1"), row.formatted("e1"), row.formatted("e2"), row.formatted("e2"));
    }

    @Test
    void eachRowThatSparkWritesHasItsOwnAttributes(@TempDir Path folder) throws IOException {
        String topic = Topics.newName();
        Path model = Files.writeString(folder.resolve("model.yaml"), """
                topics:
                  - name: %s
                    value: {codec: json, schema: id INT, framing: cloudevents, options: {cloudEventsAttributes: "id, time"}}
                """.formatted(topic));
        Path input = Files.writeString(folder.resolve("in.jsonl"), """
                {"id": 1, "ce_id": "e1", "ce_time": "2026-03-04T10:15:00Z"}
                {"id": 2, "ce_id": "e2"}
                """);

        Topics.run("write", "--model", model, input);

        assertThat(Topics.recordsIn(topic))
                .extracting(CloudEventsIT::describe)
                .containsExactlyInAnyOrder(
                        "e1 %s %s {\"id\":1}".formatted(topic, Instant.parse("2026-03-04T10:15:00Z")),
                        "e2 %s null {\"id\":2}".formatted(topic));
    }

    private static String describe(ConsumerRecord<byte[], byte[]> record) {
        CloudEvent event = KafkaMessageFactory.createReader(record).toEvent();
        return String.join(
                " ",
                event.getId(),
                event.getType(),
                event.getTime() == null ? "null" : event.getTime().toInstant().toString(),
                new String(event.getData().toBytes(), UTF_8));
    }

    private static CloudEvent event(String id, Language language) {
        return CloudEventBuilder.v1()
                .withId(id)
                .withSource(URI.create("/shop"))
                .withType("shop.ordered")
                .withTime(TIME)
                .withSubject(SUBJECT)
                .withExtension("attempt", 3)
                .withData("application/" + language.codec(), dataIn(language))
                .build();
    }

    private static ProducerRecord<byte[], byte[]> bySdk(String topic, CloudEvent event, String mode) {
        return mode.equals("binary")
                ? KafkaMessageFactory.<byte[]>createWriter(topic, null).writeBinary(event)
                : KafkaMessageFactory.<byte[]>createWriter(topic, null).writeStructured(event, new JsonFormat());
    }

    private static byte[] dataIn(Language language) {
        return language == Language.JSON
                ? SECOND_VALUE.getBytes(UTF_8)
                : Messages.of(language.format().withSchema(language.second)).serialize(orderIn(language));
    }

    private static Map<String, Object> orderIn(Language language) {
        Object id = language == Language.JSON ? (Object) 2L : (Object) 2;
        return Map.of("id", id, "buyer", Map.of("name", "Al"), "note", "gift");
    }
}
