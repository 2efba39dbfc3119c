package dev.polytopic.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CsvInferenceTest {
    @Test
    void numbersTheColumnsWithoutAHeader() {
        assertThat(infer(Csv.format(), "1,00123,0.12345678901234567891,", "2,4,1,true"))
                .isEqualTo(Type.parse("_c0 BIGINT, _c1 STRING, _c2 DECIMAL(38,20), _c3 BOOLEAN"));
    }

    @Test
    void findsTheHeaderAndTheSeparator() {
        Format format = Examples.with(Csv.format(), "header=true", "locale=de-DE", "nullValue=NA");
        assertThat(infer(format, "Fees\n\nday;fee\n2026-01-02;1,5\nNA;2,25\n", "Fee\tnote\n3\tx"))
                .isEqualTo(Type.parse("ARRAY<STRUCT<day: DATE, fee: DOUBLE, note: STRING>>"));
    }

    @Test
    void refusesRecordsOfDifferentWidths() {
        assertThatThrownBy(() -> infer(Csv.format(), "1,2", "1,2,3"))
                .hasMessageStartingWith("expected 2 fields, found 3");
    }

    @Test
    void refusesSamplesTooWideForASchema() {
        assertThatThrownBy(() -> infer(Csv.format(), ",".repeat(10_000))).hasMessageContaining("at most 10000 fields");
    }

    private static Type infer(Format format, String... samples) {
        Type type = BoundFormat.infer(
                format, Stream.of(samples).map(text -> text.getBytes(UTF_8)).toList());
        for (String sample : samples) {
            assertThatCode(() -> Examples.parse(format.withSchema(type.toString()), sample))
                    .doesNotThrowAnyException();
        }
        return type;
    }
}
