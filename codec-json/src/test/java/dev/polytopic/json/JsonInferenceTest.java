package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonInferenceTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {"a":1} ; {"b":true,"a":null}            | a BIGINT, b BOOLEAN
            1 ; 2.5 ; NaN                            | DOUBLE
            9007199254740993 ; 0.5                   | DECIMAL(38,1)
            0.1234567890123456789012                 | DECIMAL(38,22)
            9223372036854775808                      | DECIMAL(38,0)
            1e400                                    | STRING
            1e-400                                   | STRING
            "00123"                                  | STRING
            00123 ; 5                                | STRING
            1 ; "1" ; {}                             | STRING
            "2026-03-04"                             | DATE
            "2026-02-30"                             | STRING
            "2026-03-04T10:15:30.5Z"                 | TIMESTAMP
            "2026-03-04 10:15"                       | TIMESTAMP_NTZ
            "2026-03-04T10:15:30.123456789Z"         | STRING
            "2026-03-04T10:15Z" ; "2026-03-04T10:15" | STRING
            [] ; [{"a":[]},{"b":{}}]                 | ARRAY<STRUCT<a: ARRAY<STRING>, b: MAP<STRING, STRING>>>
            {"schema":null,"payload":{"payload":1}}  | schema STRING, payload STRUCT<payload: BIGINT>
            """)
    void proposesATypeThatReadsEverySample(String samples, String expected) {
        Format format = Json.format().withOption("allowNumericLeadingZeros", "true");
        List<byte[]> messages = Stream.of(samples.split(";"))
                .map(sample -> sample.getBytes(UTF_8))
                .toList();

        Type type = BoundFormat.infer(format, messages);

        assertThat(type).isEqualTo(Type.parse(expected));
        assertThat(messages.stream().map(Messages.of(format.withSchema(SchemaSource.of(type)))::parse))
                .doesNotContainNull();
    }

    @Test
    void veryManyNamesAreAMap() {
        String json = IntStream.range(0, 1001)
                .mapToObj(key -> "\"" + key + "\":1")
                .collect(Collectors.joining(",", "{", "}"));

        assertThat(BoundFormat.infer(Json.format(), List.of(json.getBytes(UTF_8))))
                .isEqualTo(Type.parse("MAP<STRING, BIGINT>"));
    }

    @Test
    void aSampleThatWouldNotParseIsBad() {
        assertThatThrownBy(() -> BoundFormat.infer(Json.format(), List.of("[{\"a\":1,\"a\":2}]".getBytes(UTF_8))))
                .hasMessage("[0].a: expected each name once, found this one twice");
    }
}
