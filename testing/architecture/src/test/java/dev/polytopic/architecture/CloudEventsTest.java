package dev.polytopic.architecture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.value.BadMessageException;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Events as other producers than the SDK write them, and bad ones. */
class CloudEventsTest {
    private static final Format BARE = Format.of("json").withSchema("n INT").withOption("framing", "cloudevents");
    private static final Format FORMAT = BARE.withOption("cloudEventsAttributes", "id, time");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "data": {"n": 1, "x": [{}]}, "id": "é"                      | {n=1, ce_id=é, ce_time=null}
            "id": 12 , "data_base64": "eyJuIjoxfQ=="                    | {n=1, ce_id=12, ce_time=null}
            "data": "{\\"n\\": 1}", "datacontenttype": "text/plain"     | {n=1, ce_id=null, ce_time=null}
            "data": "eyJuIjoxfQ==", "datacontentencoding": "base64"     | {n=1, ce_id=null, ce_time=null}
            "id": "a", "time": "2026-03-04t10:15:00.5z"                 | {n=null, ce_id=a, ce_time=2026-03-04T10:15:00.500Z}
            "id": null, "data": null                                    | {n=null, ce_id=null, ce_time=null}
            """)
    void aWrapperIsReadWithoutItsHeader(String members, String value) {
        assertThat(orders(FORMAT).parse(event(members))).hasToString(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            INT    | "data": 12       | 12
            INT    | "data": 12 ,"a":1 | 12
            STRING | "data": "a\\"b"  | a"b
            """)
    void dataMayBeAScalar(String type, String members, String value) {
        assertThat(orders(BARE.withSchema(type)).parse(event(members))).hasToString(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "data": {"n": "x"}                   | n: expected INT
            "data": {}, "data_base64": "e30="    | found both
            "data": {}, "data": {}               | "data" twice
            "id": "a", "id": "b"                 | "id" twice
            "data_base64": "*"                   | in base64
            "time": "2026-03-04T10:15:00"        | ce_time: expected a time as RFC 3339
            "data": {                            | a CloudEvent in JSON
            "id": "a"} {"id": "b"                | the end of the event
            """)
    void aBadEventSaysWhy(String members, String words) {
        assertThatThrownBy(() -> orders(FORMAT).parse(event(members)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            xml       | s STRING | UTF-8      | "<?xml version='1.0' encoding='ISO-8859-1'?><r><s>é</s></r>" | {s=é}
            xml       | s STRING | ISO-8859-1 | "<r><s>é</s></r>" | {s=é}
            csv       | s STRING | ISO-8859-1 | "é"               | {s=é}
            csv       | s STRING | UTF-16     | "\\ufeffé"        | {s=é}
            json      | s STRING | ISO-8859-1 | {"s": "é"}        | {s=é}
            plaintext | STRING   | ISO-8859-1 | "é"               | é
            """)
    void textInAWrapperHasNoEncodingOfItsOwn(String codec, String schema, String encoding, String data, String value) {
        Format format =
                Format.of(codec).withSchema(schema).withOptions(Map.of("framing", "cloudevents", "encoding", encoding));

        assertThat(orders(format).parse(event("\"datacontenttype\": \"text/plain\", \"data\": " + data)))
                .hasToString(value);
    }

    @Test
    void bytesInAWrapperKeepTheirEncoding() {
        Format format = Format.of("plaintext").withOptions(Map.of("framing", "cloudevents", "encoding", "ISO-8859-1"));

        assertThat(orders(format).parse(event("\"data_base64\": \"6Q==\""))).isEqualTo("é");
    }

    @Test
    void manyRecordsAndWritingAScalarAreRejected() {
        Format text = Format.of("plaintext").withOption("framing", "cloudevents");

        assertThatThrownBy(() -> orders(BARE.withOption("records", "many")).parse(event("\"data\": []")))
                .hasMessageContaining("cannot read many records");
        assertThatThrownBy(orders(text)::serializedType).hasMessageContaining("each CloudEvent needs an id");
        assertThatThrownBy(orders(text.withOption("cloudEventsAttributes", "id"))::serializedType)
                .hasMessageContaining("must be a struct");
    }

    @Test
    void aZeroByteMayFollowAWrapper() {
        byte[] event = event("\"data\": {\"n\": 1}");

        assertThat(orders(BARE).parse(Arrays.copyOf(event, event.length + 1))).hasToString("{n=1}");
    }

    @Test
    void whatIsNoEventIsBad() {
        Headers batch = Map.of("content-type", "application/cloudevents-batch+json".getBytes(UTF_8))::get;

        assertThatThrownBy(() -> orders(FORMAT).parse("{\"n\": 1}".getBytes(UTF_8)))
                .hasMessageContaining("set framing to none");
        assertThatThrownBy(() -> orders(FORMAT).parse(new byte[] {0, 0, 0, 0, 1, '{', '}'}))
                .hasMessageContaining("set framing to confluent");
        assertThatThrownBy(() -> orders(FORMAT).parse("[]".getBytes(UTF_8), batch))
                .hasMessageContaining("cloudevents-batch");
    }

    @Test
    void anEventThatFailsUnderAnotherFormatNamesTheFraming() {
        Format avro = Format.of("avro").withSchema("n INT");

        assertThatThrownBy(() -> orders(avro).parse(event("\"data\": {}")))
                .hasMessageContaining("set framing to cloudevents");
        assertThatThrownBy(
                        () -> orders(avro.withOption("framing", "cloudevents")).parse(event("\"data\": {}")))
                .hasMessageContaining("found data in JSON");
    }

    @Test
    void aWriteNeedsIdsUnlessItIsATests() {
        Messages ofTest = orders(BARE.withRegistry(RegistryConnection.to("mock://events")));
        ofTest.serialize(Map.of("n", 1));

        assertThat(ofTest.headers())
                .containsOnlyKeys("content-type", "ce_specversion", "ce_id", "ce_source", "ce_type");
        assertThatThrownBy(orders(BARE)::serializedType).hasMessageContaining("each CloudEvent needs an id");
        assertThatThrownBy(() -> orders(FORMAT).serialize(Map.of("n", 1)))
                .hasMessage("ce_id: expected the event's id, found no value");
    }

    @Test
    void attributesNeedRoomInAValue() {
        assertThatThrownBy(orders(FORMAT.withSchema("INT"))::parsedType).hasMessageContaining("must be a struct");
        assertThatThrownBy(orders(FORMAT.withSchema("CE_ID INT"))::parsedType)
                .hasMessageContaining("has a field ce_id too");
        assertThatThrownBy(orders(BARE.withOption("cloudEventsAttributes", "a\"b"))::parsedType)
                .hasMessageContaining("expected names of attributes");
        assertThatThrownBy(Messages.of(FORMAT, "orders", Side.KEY)::parsedType)
                .hasMessageContaining("belongs to the value");
    }

    private static byte[] event(String members) {
        return ("{\"specversion\": \"1.0\", " + members + "}").getBytes(UTF_8);
    }

    private static Messages orders(Format format) {
        return Messages.of(format, "orders", Side.VALUE);
    }
}
