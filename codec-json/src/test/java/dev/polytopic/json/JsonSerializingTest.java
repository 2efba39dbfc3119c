package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonSerializingTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a INT, b STRING, c BOOLEAN      | {"a":-1,"b":"서울 \\"x\\"\\n","c":true}
            ARRAY<BIGINT>                   | [-9223372036854775808,null,9223372036854775807]
            ARRAY<DOUBLE>                   | [1.5,-0.0,1.0E300,"NaN","Infinity","-Infinity"]
            ARRAY<FLOAT>                    | [0.1,"NaN"]
            DECIMAL(38,10)                  | 1234567890123456789012345678.0123456789
            BINARY                          | "AP8="
            d DATE, t TIMESTAMP             | {"d":"2026-03-04","t":"2026-03-04T10:15:30.500Z"}
            TIMESTAMP_NTZ                   | "2026-03-04T10:15:30"
            INTERVAL DAY TO SECOND          | "PT26H0.5S"
            a STRUCT<>, b ARRAY<STRUCT<>>   | {"a":{},"b":[{},{}]}
            MAP<STRING, INT>                | {"":1,"b":null}
            MAP<STRING, INT>                | {"schema":null,"payload":1}
            MAP<INT, STRING>                | {"1":"a","-2":"b"}
            MAP<DOUBLE, BOOLEAN>            | {"NaN":true,"0.5":false}
            MAP<BINARY, INT>                | {"AA==":1,"AQ==":2}
            MAP<DATE, MAP<BOOLEAN, INT>>    | {"2026-03-04":{"true":1},"2026-03-05":{"true":2}}
            MAP<STRUCT<a: INT>, STRING>     | [[{"a":1},"x"],[{"a":2},null]]
            """)
    void printedJsonReadsAndWritesAsItself(String schema, String json) {
        assertThat(rewrite(Json.format(schema), json)).isEqualTo(json);
    }

    @Test
    void escapesAsJacksonDoes() throws IOException {
        StringBuilder text = new StringBuilder();
        IntStream.range(0, 0x3000).forEach(text::appendCodePoint);
        text.appendCodePoint(0x1F600);
        StringWriter expected = new StringWriter();
        try (JsonGenerator generator = new JsonFactory().createGenerator(expected)) {
            generator.writeString(text.toString());
        }
        Messages messages = Messages.of(Json.format("STRING"));

        byte[] message = messages.serialize(text.toString());

        assertThat(new String(message, UTF_8)).isEqualTo(expected.toString());
        assertThat(messages.parse(message)).isEqualTo(text.toString());
    }

    @Test
    void nullFieldsAreLeftOutUnlessAskedForButNullMapValuesStay() {
        Format format = Json.format("a INT, m MAP<STRING, INT>");
        String json = "{\"a\":null,\"m\":{\"k\":null}}";

        assertThat(rewrite(format, json)).isEqualTo("{\"m\":{\"k\":null}}");
        assertThat(rewrite(format.withOption("ignoreNullFields", "false"), json))
                .isEqualTo(json);
    }

    @Test
    void numbersStayJsonNumbersUnderALocale() {
        Format format =
                Json.format("a DECIMAL(6,2), b DOUBLE, m MAP<DOUBLE, INT>").withOption("locale", "de-DE");

        assertThat(rewrite(format, "{\"a\":\"1.234,5\",\"b\":1.234,\"m\":{\"1.5\":1}}"))
                .isEqualTo("{\"a\":1234.50,\"b\":1.234,\"m\":{\"1.5\":1}}");
    }

    @Test
    void timesFollowTheirOptions() {
        Format format = Json.format("d DATE, t TIMESTAMP")
                .withOptions(Map.of("dateFormat", "dd\"MM\"yyyy", "timestampUnit", "millis"));
        String json = "{\"d\":\"04\\\"03\\\"2026\",\"t\":1790000000000}";

        assertThat(rewrite(format, json)).isEqualTo(json);
    }

    @Test
    void theLongestKeyReadsBackAndALongerOneIsRefused() {
        Messages messages = Messages.of(Json.format("MAP<STRING, INT>"));
        Map<String, Integer> longest = Map.of("k".repeat(50_000), 1);

        assertThat(messages.parse(messages.serialize(longest))).isEqualTo(longest);
        assertThatThrownBy(() -> messages.serialize(Map.of("k".repeat(50_001), 1)))
                .hasMessage("[0]: expected a key of at most 50000 bytes, found 50001 bytes");
    }

    @Test
    void refusesNestingThatWouldNotReadBack() {
        Messages messages = Messages.of(Json.format("ARRAY<ARRAY<INT>>").withOption("maxDepth", "1"));

        assertThatThrownBy(() -> messages.serialize(List.of(List.of(1)))).hasMessageContaining("raise maxDepth");
    }

    private static String rewrite(Format format, String json) {
        Messages messages = Messages.of(format);
        return new String(messages.serialize(messages.parse(json.getBytes(UTF_8))), UTF_8);
    }
}
