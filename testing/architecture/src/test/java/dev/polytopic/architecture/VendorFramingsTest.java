package dev.polytopic.architecture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.internal.compression.PayloadCompression;
import dev.polytopic.internal.framing.StaleHeaders;
import dev.polytopic.message.Messages;
import dev.polytopic.model.internal.RegistryTopics;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes of Glue's and Apicurio's framings, on a mock registry and without Glue's module. */
class VendorFramingsTest {
    private static final String FIRST_UUID = "00000000000000000000000000000001";
    private static final Map<String, Object> ORDER = Map.of("id", 7);
    private static final String PROTO = """
            syntax = "proto2";
            // message Aaa {
            message Order { optional int32 id = 1; }
            package shop;
            message Cart {
              map<string, int32> unit_counts = 1 [json_name = "message Ab { }"];
              optional group Line = 2 { map<int32, int32> z = 3; }
              message Order { optional int32 id = 2; }
            }
            """;

    private final RegistryConnection mock = RegistryConnection.to("mock://" + UUID.randomUUID());

    /** Before the nested order come the cart, its line and the line's entry; before the other, the cart's entry too. */
    @ParameterizedTest
    @CsvSource({
        "glue, shop.Order, 0300" + FIRST_UUID + " 05 0807",
        "glue, shop.Cart.Order, 0300" + FIRST_UUID + " 03 1007",
        "apicurio, shop.Order, 00 0000000000000001 07 0a05 4f72646572 0807",
        "apicurio, shop.Cart.Order, 00 0000000000000001 11 0a0f 73686f702e436172742e4f72646572 1007"
    })
    void aFrameNamesItsProtobufMessage(String framing, String message, String bytes) {
        Messages messages = protobuf(framing, message);

        assertThat(messages.serialize(ORDER)).isEqualTo(hex(bytes));
        assertThat(messages.parse(hex(bytes))).isEqualTo(ORDER);
    }

    @ParameterizedTest
    @CsvSource({
        "glue, '', FRAMING, Glue framing",
        "glue, 0301" + FIRST_UUID + ", FRAMING, Glue framing",
        "glue, 0300" + FIRST_UUID + ", FRAMING, a message's index",
        "glue, 0300" + FIRST_UUID + " ffffffff0f, FRAMING, a message's index",
        "glue, 0300" + FIRST_UUID + " 04, SCHEMA, the index of a message",
        "glue, 0300" + FIRST_UUID + " 06, SCHEMA, the index of a message",
        "glue, 0305" + FIRST_UUID + " 789c01, MALFORMED, a corrupt one",
        "glue, 00 00000001 00 0807, FRAMING, set framing to confluent",
        "glue, 00 0000000000000001 0807, FRAMING, set framing to apicurio",
        "apicurio, 00 0000, FRAMING, Apicurio framing",
        "apicurio, 00 0000000000000000 0807, FRAMING, Apicurio framing",
        "apicurio, 00 0000000000000001 0807, SCHEMA, found none",
        "apicurio, 00 0000000000000001 03 0a01 58 0807, SCHEMA, found \"X\"",
        "apicurio, 00 0000000000000009 0807, SCHEMA, found id 9",
        "apicurio, 00 00000001 00 0807, FRAMING, set framing to confluent",
        "apicurio, 0300" + FIRST_UUID + " 05 0807, FRAMING, set framing to glue",
        "confluent, 0300" + FIRST_UUID + " 05 0807, FRAMING, set framing to glue",
        "confluent, 00 0000000000000001 07 0a05 4f72646572 0807, SCHEMA, set framing to apicurio",
        "confluent, 00 00000001 07 0a05 4f72646572 0807, FRAMING, set framing to apicurio"
    })
    void aBadFrameSaysWhatIsWrongOrWhoseItIs(String framing, String bytes, Kind kind, String words) {
        Messages messages = protobuf(framing, "shop.Order");
        messages.serialize(ORDER);

        assertThatThrownBy(() -> messages.parse(hex(bytes)))
                .hasMessageContaining(words)
                .isInstanceOfSatisfying(
                        BadMessageException.class, bad -> assertThat(bad.kind()).isEqualTo(kind));
    }

    @ParameterizedTest
    @CsvSource({"apicurio.value.globalId, apicurio", "ce_specversion, cloudevents"})
    void aHeaderNamesItsFraming(String header, String framing) {
        Headers headers = Map.of(header, hex("0000000000000001"))::get;

        assertThatThrownBy(() -> orders(avro("confluent")).parse(hex("0e"), headers))
                .hasMessageContaining("it has the headers of")
                .hasMessageContaining("set framing to " + framing);
    }

    @ParameterizedTest
    @CsvSource({"glue, 18", "apicurio, 9"})
    void aPayloadMayBeCompressedInsideTheFrame(String framing, int length) {
        byte[] plain = orders(avro(framing)).serialize(ORDER);
        byte[] payload = PayloadCompression.GZIP.compress(Arrays.copyOfRange(plain, length, plain.length));
        byte[] message = ByteBuffer.allocate(length + payload.length)
                .put(plain, 0, length)
                .put(payload)
                .array();

        assertThat(orders(avro(framing).withOption("payloadCompression", "gzip"))
                        .parse(message))
                .isEqualTo(ORDER);
    }

    @ParameterizedTest
    @CsvSource({
        "glue, avro",
        "glue, protobuf",
        "apicurio, avro",
        "apicurio, protobuf",
        "cloudevents, avro",
        "cloudevents, protobuf"
    })
    void aFrameMayHoldTheFormatsJsonEncoding(String framing, String codec) {
        Format binary = Format.of(codec)
                .withSchema(codec.equals("avro") ? "id INT NOT NULL" : "syntax = 'proto3'; message M { int32 id = 1; }")
                .withOption("framing", framing)
                .withOptions(framing.equals("cloudevents") ? Map.of("cloudEventsMode", "structured") : Map.of())
                .withRegistry(mock);
        Messages json = orders(binary.withOption("jsonEncoding", "true"));
        byte[] message = json.serialize(ORDER);

        assertThat(message).asString(ISO_8859_1).contains("{\"id\":7}");
        assertThat(json.parse(message)).isEqualTo(ORDER);
        assertThatThrownBy(() -> orders(binary).parse(message)).hasMessageContaining("set jsonEncoding to true");
    }

    @Test
    void apicuriosHeaderTellsTheJsonEncoding() {
        Format binary = avro("apicurio").withOptions(FramingOptions.IN_HEADER);
        Messages json = orders(binary.withOption("jsonEncoding", "true"));
        byte[] message = json.serialize(ORDER);
        Headers headers = json.headers()::get;

        assertThat(headers.last("apicurio.value.encoding")).asString(ISO_8859_1).isEqualTo("JSON");
        assertThat(json.parse(message, headers)).isEqualTo(ORDER);
        assertThatThrownBy(() -> orders(binary).parse(message, headers))
                .hasMessageContaining("set jsonEncoding to true");
    }

    @Test
    void theSizeLimitHoldsInsideGluesCompression() {
        Format format = avro("glue").withSchema("text STRING").withOption("glueCompression", "zlib");
        Map<String, String> value = Map.of("text", "a".repeat(100_000));
        byte[] message = orders(format).serialize(value);
        Messages limited = orders(format.withOption("maxMessageBytes", "1000"));

        assertThat(message).hasSizeLessThan(1000);
        assertThat(orders(format).parse(message)).isEqualTo(value);
        assertThatThrownBy(() -> limited.parse(message)).hasMessageContaining("raise maxMessageBytes");
        assertThatThrownBy(() -> limited.serialize(value)).hasMessageContaining("raise maxMessageBytes");
    }

    @Test
    void aMissingModuleIsNamed() {
        RegistryConnection glue = RegistryConnection.to("glue://eu-west-1/shop?endpoint=http://127.0.0.1:1");
        String advice = "add dev.polytopic:polytopic-registry-glue to the class path";

        assertThatThrownBy(orders(avro("glue").withRegistry(glue))::parsedType).hasMessageContaining(advice);
        assertThatThrownBy(() -> new RegistryTopics(glue)).hasMessageContaining(advice);
        assertThatThrownBy(orders(avro("confluent").withRegistry(glue))::parsedType)
                .hasMessageContaining("serves only framing: glue");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"glue://", "glue://a b/c", "glue://key:secret@eu-west-1/a", "glue://eu-west-1/a?endpoint=b"})
    void aMalformedUrlOfGlueIsRefused(String url) {
        assertThatThrownBy(() -> RegistryConnection.to(url))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("is malformed")
                .hasMessageNotContaining("secret");
    }

    @Test
    void aWriteUnderAFramingDropsEveryVendorsIdHeaders() {
        assertThat(StaleHeaders.of(Map.of(), Side.VALUE)).containsExactly("__value_schema_id");
        assertThat(StaleHeaders.of(Map.of("framing", "glue"), Side.KEY))
                .contains("__key_schema_id", "apicurio.key.globalId", "apicurio.protobuf.type.key")
                .doesNotContain("apicurio.value.globalId", "content-type");
    }

    private Format avro(String framing) {
        return Format.of("avro")
                .withSchema("id INT")
                .withOption("framing", framing)
                .withRegistry(mock);
    }

    private Messages protobuf(String framing, String message) {
        return orders(Format.of("protobuf")
                .withSchema(PROTO)
                .withOptions(Map.of("framing", framing, "message", message))
                .withRegistry(mock));
    }

    private static Messages orders(Format format) {
        return Messages.of(format, "orders", Side.VALUE);
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }
}
