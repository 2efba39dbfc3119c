package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What reaches a topic from each kind of input. */
class WriteInputsTest {
    private Desk desk;

    @BeforeEach
    void setUpTheDesk(@TempDir Path folder) {
        desk = Desk.in(folder);
    }

    @Test
    void identifiersAndLongDecimalsArriveUnchanged() {
        desk.schema("id STRING, amount DECIMAL(38,18)");

        desk.write(
                        desk.file("a.csv", "id,amount\n00123,12345678901234567890.123456789012345678\n"),
                        desk.file(
                                "b.json", "[{\"id\": \"00123\", \"amount\": 12345678901234567890.123456789012345678}]"))
                .succeeded();

        assertThat(Broker.valuesIn(desk.a()))
                .hasSize(2)
                .containsOnly("{\"id\":\"00123\",\"amount\":12345678901234567890.123456789012345678}");
    }

    @Test
    void withoutASchemaJsonKeepsItsTypesAndMixedOnesAreRefused() {
        desk.model("topics: [{name: $A, value: {codec: json}}]");
        String row = "{\"id\":\"00123\",\"n\":9007199254740993,\"x\":0.1234567890123456789,\"in\":{\"ok\":[true]}}";

        desk.write(desk.file("a.jsonl", row)).succeeded();
        desk.write(desk.file("b.jsonl", "{\"n\": 1}\n{\"n\": \"1\"}"))
                .failedWith(1, "b.jsonl, line 2", "give the topic a schema");

        assertThat(Broker.valuesIn(desk.a())).containsExactly(row);
    }

    @Test
    void aVariantKeepsTheKindOfEachValue() {
        desk.model("topics: [{name: $A, value: {codec: json, schema: v ARRAY<VARIANT>, options: {variant: native}}}]");
        String row = "{\"v\":[\"12\",12,\"a\",{\"k\":[1.10]}]}";

        desk.write(desk.file("a.jsonl", row)).succeeded();

        assertThat(Broker.valuesIn(desk.a())).containsExactly(row);
    }

    @Test
    void anAmbiguousValueNamesTheOptionThatSettlesIt() {
        desk.schema("amount DECIMAL(7,2), day DATE");
        Path table = desk.file("a.csv", "Amount;Day\r\n1.234,5;03/04/2026\r\n");
        Path json = desk.file("b.jsonl", "{\"amount\": 1234.500, \"day\": \"03/04/2026\"}");

        desk.write(table).failedWith(1, "a.csv, line 2", "locale");
        desk.write("--option", "locale=de-DE", table).failedWith(1, "a.csv, line 2", "dateFormat");
        desk.write("--option", "locale=de-DE", "--option", "dateFormat=dd/MM/yyyy", table, json)
                .succeeded();

        assertThat(Broker.valuesIn(desk.a())).hasSize(2).containsOnly("{\"amount\":1234.50,\"day\":\"2026-04-03\"}");
    }

    @Test
    void eachColumnMayHaveItsOwnSpelling() {
        desk.schema("born DATE, paid DATE, note STRING");
        Path table = desk.file("a.csv", "born, paid, note\n19000, 0000-00-00, 0000-00-00\n");
        Path json = desk.file("b.jsonl", "{\"born\": 19000, \"paid\": \"0000-00-00\", \"note\": \"0000-00-00\"}");

        desk.write("--option", "dateUnit=days", "--option", "nullValue.paid=0000-00-00", table, json)
                .succeeded();
        desk.write("--option", "dateUnit=days", "--option", "nullValue=0000-00-00", json)
                .succeeded();
        desk.write("--option", "nullValue.pad=0", table).failedWith(2, "nullValue.pad", "paid");
        desk.write("--option", "dateUnit.born=days", table).failedWith(2, "among the topic's own options");

        assertThat(Broker.valuesIn(desk.a()))
                .hasSize(3)
                .containsOnly("{\"born\":\"2022-01-08\",\"note\":\"0000-00-00\"}");
    }

    @Test
    void noColumnIsLostOrNulledInSilence() {
        desk.schema("id INT, city STRING");

        desk.write(desk.file("a.csv", "id,citty\n1,Rome\n")).failedWith(2, "city");
        desk.write(desk.file("b.csv", "id,city\n1,Rome\n"), desk.file("c.csv", "id\n2\n"))
                .failedWith(1, "c.csv, line 2", "city");
        desk.write(desk.file("d.jsonl", "{\"other\": 1}")).failedWith(2, "id", "city");
        Run run = desk.write(desk.file("e.jsonl", "{\"id\": 1, \"citty\": \"Rome\"}"));

        run.succeeded();
        assertThat(run.err()).contains("warning: no topic takes the column citty");
    }

    @Test
    void textIsALineOrAFileAMessage() {
        desk.model("topics: [{name: $A, value: {codec: plaintext}}]");
        Path text = desk.file("a.txt", "\uFEFFone\r\n\r\n three\r\n");

        desk.write(text).succeeded();
        desk.write("--option", "wholeText=true", text).succeeded();

        assertThat(Broker.valuesIn(desk.a())).containsExactly("one", "", " three", "one\r\n\r\n three\r\n");
    }

    @Test
    void aLargeFileIsSplitAndItsErrorsKeepTheirLines() {
        desk.schema("n INT");
        List<String> rows =
                IntStream.range(0, 40).mapToObj(n -> "{\"n\":" + n + "}").toList();
        String lines = String.join("\r\n", rows);

        desk.write("--option", "splitSize=100", desk.file("unfit.jsonl", lines.replace(":33", ":3.3")))
                .failedWith(1, "unfit.jsonl, line 34");
        desk.write("--option", "splitSize=100", desk.file("malformed.jsonl", lines.replace(":33", ":")))
                .failedWith(1, "malformed.jsonl, line 34: malformed JSON");
        Run run = desk.write("--option", "splitSize=100", desk.file("a.jsonl", lines));

        run.succeeded();
        assertThat(run.err()).contains("a.jsonl is sent by several tasks");
        assertThat(Broker.valuesIn(desk.a())).containsExactlyInAnyOrderElementsOf(rows);
    }

    @Test
    void foldersGlobsAndCompressedFilesAreEachReadOnce() throws IOException {
        desk.schema("n INT");
        Path first = desk.file("in/1.csv", "n\n1\n");
        desk.file("in/deep/2.tsv", "n\n2\n");
        desk.file("in/_SUCCESS", "");
        try (OutputStream out =
                new GZIPOutputStream(Files.newOutputStream(desk.folder().resolve("3.jsonl.gz")))) {
            out.write("{\"n\": 3}".getBytes(UTF_8));
        }

        desk.write(first, first.getParent().toUri(), desk.folder() + "/*.gz").succeeded();

        assertThat(Broker.valuesIn(desk.a())).containsExactlyInAnyOrder("{\"n\":1}", "{\"n\":2}", "{\"n\":3}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "orc"})
    void typedFilesKeepTheirTypesAndTheirFoldersColumns(String format) {
        desk.model(
                "topicNameField: meta.topic\ntopics: [{name: $A, value: {codec: json}}, {name: $B, value: {codec: json}}]");
        desk.write(desk.file("empty.jsonl", "")).succeeded();
        String table = desk.folder().resolve("table").toString();
        SparkSession.active()
                .sql("SELECT 1.50 AS price, named_struct('topic', '" + desk.b()
                        + "', 'by', 'me') AS meta, '00123' AS id")
                .write()
                .partitionBy("id")
                .format(format)
                .save(table);

        desk.write(table).succeeded();
        desk.write("--topic", desk.a(), table).succeeded();

        assertThat(Broker.valuesIn(desk.a()))
                .containsExactly("{\"price\":1.50,\"meta\":{\"by\":\"me\"},\"id\":\"00123\"}")
                .isEqualTo(Broker.valuesIn(desk.b()));
        desk.write(desk.file("text." + format, "no table at all")).failedWith(1, "text." + format);
    }

    @Test
    void rowsThatNameNoTopicNeedTheFlag() {
        desk.model(
                "topicNameField: topic\ntopics: [{name: $A, value: {codec: json, schema: id INT}}, {name: $B, value: {codec: json, schema: other INT}}]");
        Path table = desk.file("a.csv", "id\n7\n");

        desk.write(table).failedWith(2, "error: topicNameField: the column topic is missing; known: id", "--topic");
        desk.write("--topic", desk.a(), table).succeeded();

        assertThat(Broker.valuesIn(desk.a())).containsExactly("{\"id\":7}");
    }
}
