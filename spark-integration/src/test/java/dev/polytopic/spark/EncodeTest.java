package dev.polytopic.spark;

import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.problemsOf;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.topic;
import static dev.polytopic.spark.TestSpark.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.model.Model;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How rows become records. No broker is needed for that. */
class EncodeTest {
    private static Dataset<Row> encode(Model model, Dataset<Row> rows) {
        return MultiTopicWriter.of(model).encode(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            7L                          | TINYINT        | 7
            12.0D                       | INT            | 12
            0.1D                        | FLOAT          | 0.1
            1.5BD                       | DECIMAL(30,3)  | 1.500
            ' 12 '                      | INT            | 12
            'Yes'                       | BOOLEAN        | true
            '2026-3-4 10:15'            | TIMESTAMP      | "2026-03-04T10:15:00Z"
            DATE'2026-03-04'            | STRING         | "2026-03-04"
            array('1', null)            | ARRAY<INT>     | [1,null]
            map('1', array(2L))         | MAP<INT, ARRAY<INT>> | {"1":[2]}
            """)
    void valuesThatSurviveAreConverted(String column, String type, String json) {
        assertThat(shown(encode(topic("t", "n " + type).build(), values("n", column)), "value"))
                .containsExactly("{\"n\":" + json + "}");
    }

    @Test
    void aMisspeltColumnIsNamedBesideTheOtherProblems() {
        Dataset<Row> rows = SPARK.sql("SELECT array(1) id, 2 totl, 'x' note");

        assertThat(problemsOf(() -> encode(topic("t", "id INT, total INT").build(), rows)))
                .containsExactly(
                        "t value: no column feeds the schema's field total; did you mean totl? Known: id, totl, note",
                        "t value: id: a column of type ARRAY<INT NOT NULL> cannot be written as INT");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            300                   | TINYINT       | t value: n: expected TINYINT, found 300
            12.5D                 | INT           | found 12.5, which would have to be rounded
            16777217              | FLOAT         | found 16777217, which would have to be rounded
            '1,5'                 | DOUBLE        | set locale
            1790000000000L        | TIMESTAMP     | set timestampUnit
            CAST(null AS INT)     | INT NOT NULL  | t value: n: expected INT NOT NULL, found no value
            CAST(X'FF' AS STRING) | STRING        | UTF-8
            array(1, 300)         | ARRAY<BYTE>   | n[1]: expected TINYINT
            """)
    void valuesThatWouldNotSurviveFailTheWrite(String column, String type, String message) {
        assertThatThrownBy(() -> encode(topic("t", "n " + type).build(), values("n", column))
                        .collect())
                .hasStackTraceContaining(message);
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '^',
            value = {"'other', found \"other\"", "CAST(null AS STRING), found null"})
    void aRowNeedsATopicOfTheModel(String topic, String message) {
        assertThatThrownBy(() -> encode(model(topic("t", "n INT")), values("topic, n", topic + ", 1"))
                        .collect())
                .hasStackTraceContaining("topicNameField: expected a topic of the model (t), " + message);
    }

    @Test
    void theWritersOwnOptionsSayHowColumnsAreSpelled() {
        TopicModel topic = topic("t", "n DOUBLE, day DATE").build();

        Dataset<Row> records = MultiTopicWriter.of(topic)
                .textOption("locale", "de-DE")
                .textOption("dateFormat", "dd.MM.yyyy")
                .encode(values("n, day", "'1.234', '03.04.2026'"));

        assertThat(shown(records, "value")).containsExactly("{\"n\":1234.0,\"day\":\"2026-04-03\"}");
    }

    @Test
    void aTopicsLocaleNeverDecidesAnAmbiguousColumn() {
        TopicModel german = TopicModel.builder(
                        "t", Format.plaintext().withSchema("DOUBLE").withOption("locale", "de-DE"))
                .build();

        assertThat(shown(encode(german, values("n", "'1234.5'", "'1,5'")), "value"))
                .containsExactly("1234,5", "1,5");
        assertThatThrownBy(() -> encode(german, values("n", "'1.234'")).collect())
                .hasStackTraceContaining("the writer's own locale");
    }

    @Test
    void theRoutingColumnStaysOutOfAValueThatIsTakenFromTheColumns() {
        TopicModel topic = TopicModel.builder("t", Format.of("json")).build();
        Dataset<Row> rows = values("meta, n", "named_struct('to', 't', 'by', 'me'), 1");

        assertThat(shown(encode(MultiTopicModel.of("m", "meta.to", List.of(topic)), rows), "value"))
                .containsExactly("{\"meta\":{\"by\":\"me\"},\"n\":1}");
    }

    @Test
    void aNullStructIsATombstoneAndAStructOfNullsIsNot() {
        TopicModel.Builder orders = topic("t", "id INT").keyFieldName("k").valueFieldsNames("order.*");
        Dataset<Row> rows = values("k, order", "1, null", "2, named_struct('id', CAST(null AS INT))");

        assertThat(shown(encode(orders.build(), rows), "key", "value")).containsExactly("1, null", "2, {}");
    }

    @Test
    void blankTextNeverBecomesATombstone() {
        TopicModel counts =
                TopicModel.builder("t", Format.plaintext().withSchema("INT")).build();

        assertThatThrownBy(() -> encode(counts, values("n", "' '")).collect())
                .hasStackTraceContaining("found blank text");
    }

    @Test
    void headersComeFromAMapOrAnArrayAndStaleSchemaIdsAreDropped() {
        MultiTopicModel model = model(
                topic("a", "n INT").headersFieldName("m"),
                topic("b", "n INT").headersFieldName("l"),
                topic("c", "n INT"));
        String columns =
                "1, map('x', 'y', '__value_schema_id', 'old'), array(named_struct('key', 'k', 'value', X'41'), named_struct('key', 'k', 'value', null))";

        assertThat(shown(
                        encode(
                                model,
                                values("topic, n, m, l", "'a', " + columns, "'b', " + columns, "'c', " + columns)),
                        "headers"))
                .containsExactly("[{x, y}]", "[{k, A}, {k, null}]", "null");
    }

    @Test
    void aKafkaShapedFrameIsWrittenAsItIs() {
        Dataset<Row> rows = values(
                "key, value, partition, topic, headers",
                "'k', X'41', 0, 't', array(named_struct('key', 'h', 'value', X'42'))");

        assertThat(shown(MultiTopicWriter.of(
                                TopicModel.builder("t", Format.binary()).build())
                        .includeHeaders()
                        .encode(rows)))
                .containsExactly("t, k, A, [{h, B}], 0");
    }

    @Test
    void aKafkaShapedFrameMayNotHoldWhatWouldBeLost() {
        TopicModel topic = TopicModel.builder("t", Format.plaintext()).build();

        assertThat(problemsOf(() ->
                        encode(topic, values("value, offset, timestamp, headers", "'v', 1L, now(), map('a', 'b')"))))
                .containsExactly(
                        "t: the column offset cannot be written, since Kafka sets it; drop it",
                        "t: the column timestamp cannot be written, since Kafka sets it; drop it",
                        "t: the column headers would be lost; set includeHeaders, or drop it");
        assertThatThrownBy(() ->
                        encode(topic, values("value, topic", "'v', 'other'")).collect())
                .hasStackTraceContaining("t topic: expected the target t, found \"other\"");
    }

    @Test
    void everyProblemIsReportedAtOnce() {
        MultiTopicModel model = model(
                topic("fields", "name STRING, age INT")
                        .valueFieldsNames("name", "city")
                        .partitions(0),
                topic("columns", "name STRING")
                        .keyFieldName("nmae")
                        .headersFieldName("name")
                        .partitionFieldName("info"),
                topic("twice", "dup INT").valueFieldsNames("dup"),
                topic("collide", "name STRING").valueFieldsNames("name", "info.name"),
                topic("types", "info INT"),
                TopicModel.builder("text", Format.plaintext()).valueFieldsNames("name", "city"),
                TopicModel.builder("codec", Format.of("avor")),
                TopicModel.builder("flat", Format.of("csv")).valueFieldsNames("info"),
                TopicModel.builder("months", Format.of("json")));
        Dataset<Row> rows = SPARK.sql(
                "SELECT 1 topic, 'n' name, 'c' city, named_struct('name', 'x') info, 1 dup, 2 dup, INTERVAL 1 MONTH span");

        assertThat(problemsOf(() -> encode(model, rows)))
                .zipSatisfy(
                        List.of(
                                "fields: partitions must be at least 1",
                                "topicNameField: the column topic must be a STRING",
                                "fields value: no column feeds the schema's field age",
                                "fields value: the schema has no field for the column city",
                                "columns keyFieldName: the column nmae is missing; did you mean name?",
                                "columns: the headers column name must be a MAP",
                                "columns: the partition column info must be an integer",
                                "twice value: the column dup is ambiguous",
                                "collide value: 2 columns collide in the field name",
                                "types value: info: a column of type STRUCT<name: STRING NOT NULL> cannot be written as INT",
                                "text value: the format holds one STRING, so it needs exactly one column",
                                "codec value: unknown codec \"avor\"; did you mean avro?",
                                "flat value: ",
                                "months value: span: no format holds the type INTERVAL MONTH"),
                        (problem, start) -> assertThat(problem).startsWith(start));
    }
}
