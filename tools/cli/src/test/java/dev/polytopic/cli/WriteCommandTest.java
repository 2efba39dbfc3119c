package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteCommandTest {
    private static final String PERSON = """
            {"type": "record", "name": "Person", "fields": [{"name": "name", "type": "string"},
             {"name": "surname", "type": "string"}, {"name": "city", "type": "string"}]}""";
    private static final String TWO_TOPICS = """
            topicNameField: topic
            topics:
              - {name: $A, keyFieldName: key, valueFieldsNames: [%s], value: {codec: avro, schemaFile: person.avsc}}
              - {name: $B, keyFieldName: %s, valueFieldsNames: [%s], value: {codec: json}}
            """;

    private Desk desk;

    @BeforeEach
    void setUpTheDesk(@TempDir Path folder) {
        desk = Desk.in(folder);
        desk.file("person.avsc", PERSON);
        desk.schema("n INT");
    }

    @Test
    void flatRowsGoToTheirOwnTopicsInTheirOwnFormats() throws IOException {
        desk.model(TWO_TOPICS.formatted("name, surname, city", "errorId", "error, errorMsg"));

        Run run = desk.write(desk.file("rows.csv", """
                key,name,surname,city,errorId,error,errorMsg,topic
                007,Ada,Byron,London,,,,$A
                ,,,,1,E1,"No, not now",$B
                """), desk.file("rows.jsonl", """
                {"key": "007", "name": "Ada", "surname": "Byron", "city": "London", "errorId": null, "topic": "$A"}
                {"errorId": 1, "error": "E1", "errorMsg": "No, not now", "topic": "$B"}
                """));

        assertThat(run.succeeded()).isEmpty();
        assertThat(run.err()).isEqualTo("Wrote 4 messages:\n  %s: 2\n  %s: 2\n", desk.a(), desk.b());
        assertBothFilesArrived();
    }

    @Test
    void nestedColumnsAreWrittenUnderTheirLastNames() throws IOException {
        desk.model(TWO_TOPICS.formatted(
                "personalInfo.name, personalInfo.surname, personalInfo.town as city",
                "errorInfo.id",
                "errorInfo.error, errorInfo.errorMsg"));

        desk.write(desk.file("rows.csv", """
                key,personalInfo.name,personalInfo.surname,personalInfo.town,errorInfo.id,errorInfo.error,errorInfo.errorMsg,topic
                007,Ada,Byron,London,,,,$A
                ,,,,1,E1,"No, not now",$B
                """), desk.file("rows.jsonl", """
                {"key": "007", "personalInfo": {"name": "Ada", "surname": "Byron", "town": "London"}, "topic": "$A"}
                {"errorInfo": {"id": 1, "error": "E1", "errorMsg": "No, not now"}, "topic": "$B"}
                """)).succeeded();

        assertBothFilesArrived();
    }

    @Test
    void oneTopicTakesEveryRowButNotTheRoutingColumn() {
        desk.model(
                "topicNameField: topic\ntopics: [{name: $A, value: {codec: json}}, {name: $B, value: {codec: json}}]");
        Path rows = desk.file("rows.jsonl", "{\"topic\": \"$B\", \"n\": 1}\n{\"n\": 2}");

        desk.write("--topic", desk.a(), rows).succeeded();

        assertThat(Broker.valuesIn(desk.a())).containsExactly("{\"n\":1}", "{\"n\":2}");
        assertThat(Broker.has(desk.b())).isFalse();
    }

    @Test
    void aBadRowStopsTheWriteBeforeAnythingIsCreated() {
        desk.write(desk.file("good.csv", "n\n1\n"), desk.file("bad.csv", "n\n2\n\n2.5\n"))
                .failedWith(1, "bad.csv, line 4: " + desk.a() + " value: n: expected INT, found");

        assertThat(Broker.has(desk.a())).isFalse();
    }

    @Test
    void rowsThatDoNotFitBecomeDeadLettersWithTheirFileAndLine() {
        desk.model(
                "topicNameField: topic\ntopics: [{name: $A, value: {codec: json, schema: 'n INT, tags ARRAY<INT>'}}]");
        List<String> unfit = List.of(
                "{\"topic\":\"%s\",\"n\":1.50}".formatted(desk.a()),
                "{\"topic\":\"%s\",\"tags\":7}".formatted(desk.a()),
                "{\"topic\":\"other\",\"n\":3}");
        Path rows = desk.file("rows.jsonl", "{\"topic\":\"$A\",\"n\":1,\"tags\":[2]}\n" + String.join("\n", unfit));

        Run run = desk.write("--dead-letter-topic", desk.b(), rows);

        run.succeeded();
        assertThat(run.err()).contains(desk.a() + ": 1\n", desk.b() + ": 3 that did not fit");
        assertThat(Broker.valuesIn(desk.a())).containsExactly("{\"n\":1,\"tags\":[2]}");
        assertThat(Broker.valuesIn(desk.b())).isEqualTo(unfit);
        assertThat(header(Broker.recordsIn(desk.b()).get(1), "__connect.errors.exception.message"))
                .endsWith("rows.jsonl, line 3: " + desk.a() + ": tags: expected an array, found 7");
    }

    @Test
    void topicsThatExistOrAreMissingCanBeRefused() {
        Path rows = desk.file("rows.csv", "n\n1\n");

        desk.write("--no-create-topics", rows).failedWith(2, "does not exist");
        desk.write("--if-exists", "error", rows).succeeded();
        desk.write("--if-exists", "error", rows).failedWith(2, "the topic exists");

        assertThat(Broker.valuesIn(desk.a())).hasSize(1);
    }

    @Test
    void headersOfKafkaShapedRowsAreWrittenOnRequestAndNeverDropped() {
        Path rows =
                desk.file("rows.jsonl", "{\"key\": \"k\", \"value\": {\"n\": 1}, \"headers\": {\"trace\": \"t1\"}}");

        desk.write(rows).failedWith(2, "headers would be lost");
        desk.write("--include-headers", rows).succeeded();

        assertThat(Broker.recordsIn(desk.a())).singleElement().satisfies(record -> {
            assertThat(record.key()).asString(UTF_8).isEqualTo("k");
            assertThat(record.value()).asString(UTF_8).isEqualTo("{\"n\":1}");
            assertThat(header(record, "trace")).isEqualTo("t1");
        });
    }

    @Test
    void aStreamSendsEachFileOnceAndGoesOnAfterABadOneIsMended() {
        Path inbox = desk.file("in box/1 [a].csv", "n\n1\n").getParent();
        desk.file("in box/more/2.jsonl", "{\"n\": 2}");
        Object[] stream = {
            "--stream",
            "--checkpoint",
            desk.folder().resolve("state"),
            "--available-now",
            "--option",
            "maxFilesPerTrigger=1",
            inbox
        };

        Run first = desk.write(stream);
        desk.file("in box/3.csv", "n\nthree\n");
        desk.write(stream).failedWith(1, "3.csv, line 2");
        desk.file("in box/3.csv", "n\n3\n");
        desk.write(stream).succeeded();

        assertThat(first.err()).contains("Batch 0: Wrote 1 message", "Batch 1: Wrote 1 message");
        assertThat(Broker.valuesIn(desk.a())).containsExactlyInAnyOrder("{\"n\":1}", "{\"n\":2}", "{\"n\":3}");
    }

    @Test
    void wrongCallsExitWithTwo() {
        Path rows = desk.file("in/rows.jsonl", "{\"n\": 1}");

        desk.write("--stream", rows, rows).failedWith(2, "--checkpoint", "one folder");
        desk.write("--stream", "--checkpoint", rows.resolveSibling("state"), rows.getParent())
                .failedWith(2, "keep it outside");
        desk.write("--format", "parket", rows).failedWith(2, "parquet");
        desk.write("--option", "encodng=UTF-8", rows).failedWith(2, "unknown option", "encoding");
        desk.write("--option", "sep=;", rows).failedWith(2, "sep does not apply to json");
        desk.write("--option", "latestFirst=true", rows).failedWith(2, "needs --stream");
        desk.write("--topic", "other", rows).failedWith(2, "has no topic other");
        desk.write(rows.resolveSibling("none.csv")).failedWith(2, "no file matches");
        desk.write(desk.file("rows.dat", "n\n1\n")).failedWith(2, "--format");

        assertThat(Broker.has(desk.a())).isFalse();
    }

    private void assertBothFilesArrived() throws IOException {
        GenericDatumReader<Object> avro = new GenericDatumReader<>(new Schema.Parser().parse(PERSON));
        List<ConsumerRecord<byte[], byte[]>> people = Broker.recordsIn(desk.a());
        assertThat(people).hasSize(2);
        for (ConsumerRecord<byte[], byte[]> person : people) {
            assertThat(person.key()).asString(UTF_8).isEqualTo("007");
            assertThat(avro.read(null, DecoderFactory.get().binaryDecoder(person.value(), null)))
                    .hasToString("{\"name\": \"Ada\", \"surname\": \"Byron\", \"city\": \"London\"}");
        }
        assertThat(Broker.recordsIn(desk.b())).hasSize(2).allSatisfy(error -> {
            assertThat(error.key()).asString(UTF_8).isEqualTo("1");
            assertThat(error.value()).asString(UTF_8).isEqualTo("{\"error\":\"E1\",\"errorMsg\":\"No, not now\"}");
        });
    }

    private static String header(ConsumerRecord<byte[], byte[]> record, String name) {
        return new String(record.headers().lastHeader(name).value(), UTF_8);
    }

    @Test
    void anExactlyOnceWriteThatIsRunAgainSendsNothingNew(@TempDir Path own) {
        Desk once = Desk.in(own);
        once.schema("n INT");
        Path file = once.file("rows.jsonl", "{\"n\": 1}\n");

        once.write("--exactly-once", file).succeeded();
        assertThat(once.write("--exactly-once", file).err()).contains("An earlier run has written", "Wrote 0 messages");
        once.file("rows.jsonl", "{\"n\": 2}\n");
        once.write("--exactly-once", file).failedWith(1, "differ from those that were written");
        once.write("--exactly-once", "--txn-version=1", file).succeeded();
        once.write("--txn-version=2", file).failedWith(2, "need --exactly-once");
        once.file("inbox/more.jsonl", "{\"n\": 3}\n");
        once.write(
                        "--exactly-once",
                        "--stream",
                        "--available-now",
                        "--checkpoint",
                        own.resolve("kept"),
                        own.resolve("inbox"))
                .succeeded();

        assertThat(Broker.valuesIn(once.a())).containsExactly("{\"n\":1}", "{\"n\":2}", "{\"n\":3}");
    }

    @Test
    void anExactlyOnceWriteIsKnownWhateverElseTheModelHasAndByAnyPath() throws IOException {
        Path file = desk.file("in/rows.jsonl", "{\"n\": 1, \"to\": \"$B\"}\n");
        Path link = Files.createSymbolicLink(desk.folder().resolve("link"), file.getParent());
        routeTo("$A", "$B");
        desk.write("--exactly-once", file).succeeded();

        routeTo("$B", "$A.more");
        desk.write("--exactly-once", link.resolve("rows.jsonl")).succeeded();
        routeTo("$A", "$B");
        desk.write("--exactly-once", "--topic", desk.b(), file.toUri()).succeeded();
        desk.write("--exactly-once", "--topic", desk.a(), file).succeeded();

        assertThat(Broker.valuesIn(desk.b())).containsExactly("{\"n\":1}");
        assertThat(Broker.valuesIn(desk.a()))
                .as("another topic is another write")
                .containsExactly("{\"n\":1}");
    }

    @Test
    void anExactlyOnceWriteIsKnownByTheNameThatAnEarlierReleaseGaveIt() {
        Path file = desk.file("rows.jsonl", "{\"n\": 1, \"to\": \"$B\"}\n");
        String parts = String.join("\n", desk.a(), desk.b(), "file:" + file);
        routeTo("$A", "$B");
        desk.write("--exactly-once", "--txn-app-id=files-" + UUID.nameUUIDFromBytes(parts.getBytes(UTF_8)), file)
                .succeeded();

        desk.write("--exactly-once", file).succeeded();
        routeTo("$A", "$B", "$A.more");
        desk.write("--exactly-once", file).succeeded();
        routeTo("$A", "$B", "$A.more", "$B.more");
        desk.write("--exactly-once", file).succeeded();
        routeTo("$B");
        desk.write("--exactly-once", file).succeeded();

        assertThat(Broker.valuesIn(desk.b())).containsExactly("{\"n\":1}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"$A", "$B"})
    void anExactlyOnceWriteIsRefusedOnceTheModelHasLostATopicOfItsRows(String kept) {
        Path file = desk.file("rows.jsonl", "{\"n\": 1, \"to\": \"$A\"}\n{\"n\": 2, \"to\": \"$B\"}\n");
        routeTo("$A", "$B");
        desk.write("--exactly-once", file).succeeded();

        routeTo(kept);
        Run rerun = desk.write("--exactly-once", "--dead-letter-topic", desk.a() + ".dead", file);

        assertThat(Broker.valuesIn(desk.a())).containsExactly("{\"n\":1}");
        assertThat(Broker.valuesIn(desk.b())).containsExactly("{\"n\":2}");
        rerun.failedWith(1, "differ from those that were written");
    }

    private void routeTo(String... topics) {
        desk.model(Stream.of(topics)
                .map(topic -> "{name: " + topic + ", value: {codec: json, schema: n INT}}")
                .collect(Collectors.joining(", ", "topicNameField: to\ntopics: [", "]")));
    }
}
