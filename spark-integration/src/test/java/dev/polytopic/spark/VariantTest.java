package dev.polytopic.spark;

import static dev.polytopic.spark.PolytopicFunctions.parseColumn;
import static dev.polytopic.spark.PolytopicFunctions.serializeColumn;
import static dev.polytopic.spark.PolytopicFunctions.tryParseColumn;
import static dev.polytopic.spark.TestSpark.json;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.values;
import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.format.Format;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a schema leaves open or undeclared, in Spark. */
@Tag("fallbacks")
class VariantTest {
    private static final Format NATIVE = json("v VARIANT, list ARRAY<VARIANT>").withOption("variant", "native");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "12",
                "\"12\"",
                "true",
                "1.0E300",
                "12345678901234567890.123456789",
                "{\"a\":[1,null,\"é\"],\"b\":{}}"
            })
    void aValueIsSparksOwnVariantAndWritesBack(String value) {
        String message = "{\"v\":%s,\"list\":[%1$s,null]}".formatted(value);
        Dataset<Row> parsed = values("value", "'" + message + "'").select(parseColumn(col("value"), NATIVE));
        String own = "parse_json('" + value + "')";

        assertThat(parsed.schema().toDDL()).isEqualTo("value STRUCT<v: VARIANT, list: ARRAY<VARIANT>>");
        assertThat(parsed.selectExpr("value.v", "value.list[0]").first())
                .isEqualTo(parsed.selectExpr(own, own).first());
        assertThat(shown(parsed.select(serializeColumn(col("value"), NATIVE)).selectExpr("string(value)")))
                .containsExactly(message);
    }

    @Test
    void theOpenFieldsOfAJsonSchemaAreVariants() {
        Format format = json("{\"properties\":{\"p\":{\"items\":[{}]},\"s\":{\"type\":\"string\"}}}")
                .withOption("variant", "native");
        Dataset<Row> parsed = values("value", "'{\"p\":[\"a\",7]}'").select(parseColumn(col("value"), format));

        assertThat(parsed.schema().toDDL()).isEqualTo("value STRUCT<p: VARIANT, s: STRING>");
        assertThat(shown(parsed.selectExpr("variant_get(value.p, '$[1]', 'int')")))
                .containsExactly("7");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1e400",
                "1e-400",
                "1234567890123456789012345678901234567890123",
                "1.2345678901234567890123e5",
                "NaN",
                "{\"a\":1,\"a\":2}"
            })
    void whatAVariantWouldChangeIsABadMessage(String value) {
        assertThat(shown(values("value", "'{\"v\":" + value + "}'").select(tryParseColumn(col("value"), NATIVE))))
                .containsExactly("null");
    }

    @Test
    void aVariantColumnFeedsAnyFormat() {
        Dataset<Row> rows = values("n", "1")
                .selectExpr(
                        "named_struct('a', parse_json('\"x\"'), 'b', parse_json('[1]'), 'c', parse_json('7')) AS value");

        assertThat(shown(rows.select(
                        serializeColumn(col("value"), Format.of("json")).cast("string"),
                        serializeColumn(col("value"), json("a STRING, b STRING, c INT"))
                                .cast("string"),
                        serializeColumn(col("value"), Format.of("csv")).cast("string"))))
                .containsExactly("{\"a\":\"x\",\"b\":[1],\"c\":7}, {\"a\":\"x\",\"b\":\"[1]\",\"c\":7}, x,[1],7");
    }

    @Test
    void rescuedDataIsPutBackWithOrWithoutASchema() {
        String message = "{\"u\":{\"n\":1,\"age\":3},\"tag\":\"x\"}";
        Format format = json("u STRUCT<n: INT>").withOption("rescuedDataColumn", "rest");
        Dataset<Row> parsed = values("value", "'" + message + "'").select(parseColumn(col("value"), format));

        assertThat(shown(parsed.select(
                        serializeColumn(col("value"), format).cast("string"),
                        serializeColumn(col("value"), Format.of("json").withOption("rescuedDataColumn", "rest"))
                                .cast("string"))))
                .containsExactly(message + ", " + message);
    }
}
