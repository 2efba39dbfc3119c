package dev.polytopic.spark;

import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.embedded.registry.EmbeddedRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlFunctionsTest {
    private static final String MODEL = """
            topicNameField: topic
            topics:
              - name: page-views
                keyFieldName: id
                key: {codec: plaintext, schema: INT}
                value: {codec: json, schema: url STRING}
              - name: sums
                value: {codec: csv, schema: total DOUBLE}
            """;

    @Test
    void columnsGoThereAndBack() {
        assertThat(shown(SPARK.sql("""
                SELECT parse_column(serialize_column(named_struct('b', 'x', 'a', 1), 'csv', 'a INT, b STRING', map('sep', ';')),
                                    'csv', 'a INT, b STRING', map('sep', ';')),
                       try_parse_column('{', 'json', 'a INT'),
                       serialize_column(array(1), 'json')"""))).containsExactly("{1, x}, null, [1]");
    }

    @Test
    void theWholeJobRunsFromAModelsPathOrText(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("my model.yaml"), MODEL);
        Dataset<Row> rows = values("topic, id, url, total", "'page-views', 1, '/a', null", "'sums', null, null, 2.5D");

        Dataset<Row> records = rows.selectExpr("inline(array(serialize_topics(struct(*), '" + file + "')))");
        Dataset<Row> tables = records.selectExpr("topic", "inline(array(parse_topics(struct(*), '" + MODEL + "')))");

        assertThat(shown(records))
                .containsExactly("page-views, 1, {\"url\":\"/a\"}, null, null", "sums, null, 2.5, null, null");
        assertThat(tables.columns()).containsExactly("topic", "page_views", "sums", "error");
        assertThat(shown(tables))
                .containsExactly("page-views, {1, {/a}}, null, null", "sums, null, {null, {2.5}}, null");
    }

    @Test
    void anOptionNamesTheRegistryOfAModel() {
        try (EmbeddedRegistry registry = EmbeddedRegistry.start()) {
            String arguments =
                    "(struct(*), 'topics: [{name: t, value: {codec: avro, schema: a INT, options: {framing: confluent}}}]',"
                            + " map('registryUrl', '" + registry.url() + "'))";

            Dataset<Row> tables = values("a", "7")
                    .selectExpr("inline(array(serialize_topics" + arguments + "))")
                    .selectExpr("inline(array(parse_topics" + arguments + "))");

            assertThat(shown(tables, "t.value.a")).containsExactly("7");
            assertThat(registry.subjects()).containsExactly("t-value");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            parse_column('x')                                  | takes 2 to 4 arguments
            parse_column('x', 'jsn', 'a INT')                  | did you mean json
            parse_column('x', CAST(id AS STRING))              | the codec must be a constant
            parse_column('x', 'json', 'a INT', 'sep')          | a map of strings
            serialize_column(struct(id), 'json', 'idd INT')    | no column feeds the schema's field idd
            parse_topics(id, 'topics: []')                     | takes a struct
            serialize_topics(struct(id), 'no-such-model.yaml') | it does not exist
            """)
    void wrongArgumentsFailAtAnalysis(String call, String message) {
        assertThatThrownBy(() -> SPARK.sql("SELECT " + call + " FROM range(1)")).hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"parse_column", "try_parse_column", "serialize_column"})
    void theDescribedExampleRuns(String function) {
        String description = String.join("\n", shown(SPARK.sql("DESCRIBE FUNCTION EXTENDED " + function)));
        Matcher example = Pattern.compile("> (SELECT .*);").matcher(description);

        assertThat(description).contains(function + "(column, codec[, schema[, options]])");
        assertThat(example.find()).isTrue();
        assertThat(SPARK.sql(example.group(1)).first().isNullAt(0)).isFalse();
    }

    @Test
    void oneCallRegistersThem() {
        SparkSession session = SPARK.newSession();
        session.sessionState().functionRegistry().clear();

        PolytopicFunctions.register(session);

        assertThat(session.sql("SELECT parse_column('7', 'plaintext', 'INT')")
                        .first()
                        .getInt(0))
                .isEqualTo(7);
    }

    @Test
    void callsWithinALambdaKeepEachElementsOwnValue() {
        assertThat(shown(
                        values("texts", "array('{\"a\":\"x\"}', '{\"a\":\"y\"}')"),
                        "zip_with(texts, texts, (text, same) -> parse_column(text, 'json', 'a STRING'))",
                        "transform(texts, text -> serialize_column(text, 'plaintext'))"))
                .containsExactly("[{x}, {y}], [{\"a\":\"x\"}, {\"a\":\"y\"}]");
    }
}
