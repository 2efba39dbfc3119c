package dev.polytopic.spark;

import static dev.polytopic.spark.PolytopicFunctions.parseColumn;
import static dev.polytopic.spark.PolytopicFunctions.serializeColumn;
import static dev.polytopic.spark.PolytopicFunctions.tryParseColumn;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.json;
import static dev.polytopic.spark.TestSpark.problemsOf;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.values;
import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;

class PolytopicFunctionsTest {
    @Test
    void parsingKeepsTheNameAndTypesTheValue() {
        Dataset<Row> parsed = values("key, value", "'7', '{\"qty\":\"12\"}'", "null, null")
                .select(
                        parseColumn(col("key"), Format.plaintext().withSchema("BIGINT")),
                        parseColumn(col("value"), json("qty INT NOT NULL")));

        assertThat(parsed.schema().toDDL()).isEqualTo("key BIGINT,value STRUCT<qty: INT NOT NULL>");
        assertThat(shown(parsed)).containsExactly("7, {12}", "null, null");
    }

    @Test
    void aBadMessageFailsParseColumnAndIsNullInTryParseColumn() {
        Dataset<Row> messages = values("body", "'{\"items\":[1,\"two\"]}'");
        Format format = json("items ARRAY<INT>");

        assertThat(shown(messages.select(tryParseColumn(col("body"), format)))).containsExactly("null");
        assertThatThrownBy(
                        () -> messages.select(parseColumn(col("body"), format)).collect())
                .hasStackTraceContaining("body: items[1]: expected INT, found \"two\"");
    }

    @Test
    void aCodecsBugIsNotTolerated() {
        assertThatThrownBy(() -> values("value", "'bug'")
                        .select(tryParseColumn(col("value"), Format.of("counting")))
                        .collect())
                .hasStackTraceContaining("the codec's own bug");
    }

    @Test
    void equalValuesGroupTogetherWhateverTheOrderOfTheirFields() {
        Dataset<Row> parsed = values("value", "'{\"a\":\"x\",\"b\":[\"y\"]}'", "'{\"b\":[\"y\"],\"a\":\"x\"}'")
                .select(parseColumn(col("value"), json("a STRING, b ARRAY<STRING>")))
                .union(values("value", "named_struct('a', 'x', 'b', array('y'))"));

        assertThat(shown(parsed.groupBy("value").count())).containsExactly("{x, [y]}, 3");
    }

    @Test
    void timesWithoutAnOffsetAreInTheSessionsZone() {
        SparkSession seoul = SPARK.newSession();
        seoul.conf().set("spark.sql.session.timeZone", "Asia/Seoul");
        Dataset<Row> parsed = seoul.sql("SELECT '1970-01-01 09:00:05' AS value")
                .select(parseColumn(col("value"), Format.plaintext().withSchema("TIMESTAMP")));

        assertThat(shown(parsed, "unix_seconds(value)")).containsExactly("5");
    }

    @Test
    void serializingMatchesFieldsByName() {
        Dataset<Row> rows = values("payload", "named_struct('DAY', '2026/3/4', 'qty', 12L)", "null");

        Dataset<Row> messages = rows.select(serializeColumn(col("payload"), json("qty TINYINT NOT NULL, day DATE")));

        assertThat(messages.schema().toDDL()).isEqualTo("payload BINARY");
        assertThat(shown(messages)).containsExactly("{\"qty\":12,\"day\":\"2026-03-04\"}", "null");
    }

    @Test
    void oneColumnObjectServesFramesOfDifferentTypes() {
        Column serialized = serializeColumn(col("x"), Format.of("json"));

        assertThat(shown(values("x", "array(1)").select(serialized))).containsExactly("[1]");
        assertThat(shown(values("x", "map('k', true)").select(serialized))).containsExactly("{\"k\":true}");
    }

    @Test
    void aWrongFormatFailsAtAnalysisWithEveryProblem() {
        assertThat(problemsOf(() -> values("value", "1")
                        .select(parseColumn(col("value"), json("a INTT").withOption("allowComents", "true")))))
                .satisfiesExactly(
                        type -> assertThat(type).contains("BINARY or STRING", "found INT"),
                        option -> assertThat(option).contains("did you mean allowComments"),
                        schema -> assertThat(schema).contains("bad schema", "INTT"));
    }

    @Test
    void aSparkTypeIsASchema() {
        StructType type =
                StructType.fromDDL("`a b` DECIMAL(30,2) NOT NULL, t TIMESTAMP_NTZ, m MAP<INT, ARRAY<BINARY>>");

        Dataset<Row> parsed = values("value", "'{}'")
                .select(parseColumn(col("value"), Format.of("json").withSchema(PolytopicFunctions.schemaOf(type))));

        assertThat(parsed.schema().apply("value").dataType()).isEqualTo(type);
    }

    @Test
    void worksWithoutGeneratedCode() {
        SparkSession interpreted = SPARK.newSession();
        interpreted.conf().set("spark.sql.codegen.wholeStage", "false");
        interpreted.conf().set("spark.sql.codegen.factoryMode", "NO_CODEGEN");
        Format format = json("id BIGINT");

        Dataset<Row> back =
                interpreted.range(2).select(parseColumn(serializeColumn(functions.struct("id"), format), format));

        assertThat(shown(back)).containsExactlyInAnyOrder("{0}", "{1}");
    }
}
