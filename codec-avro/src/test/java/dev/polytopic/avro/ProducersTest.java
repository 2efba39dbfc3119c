package dev.polytopic.avro;

import static dev.polytopic.avro.Fixtures.assertBad;
import static dev.polytopic.avro.Fixtures.assertRefused;
import static dev.polytopic.avro.Fixtures.bytes;
import static dev.polytopic.avro.Fixtures.field;
import static dev.polytopic.avro.Fixtures.format;
import static dev.polytopic.avro.Fixtures.json;
import static dev.polytopic.avro.Fixtures.logical;
import static dev.polytopic.avro.Fixtures.map;
import static dev.polytopic.avro.Fixtures.parse;
import static dev.polytopic.avro.Fixtures.record;
import static dev.polytopic.avro.Fixtures.resolving;
import static dev.polytopic.avro.Fixtures.serialize;
import static dev.polytopic.avro.Fixtures.struct;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import dev.polytopic.value.internal.JavaValueReader;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What real producers send. */
class ProducersTest {
    private static final String USER = record(
            "app.User",
            field("name", "['null','string']", "'default':null"),
            field("home", "['null'," + record("Place", field("zip", "int")) + "]", "'default':null"),
            field("at", "['null'," + logical("long", "timestamp-millis") + "]", "'default':null"),
            field("tags", "['null'," + map("string") + "]", "'default':null"));
    private static final Format IN_JSON = format(USER).withOption("jsonEncoding", "true");
    private static final String JOB =
            record("Job", field("took", "{'type':'fixed','name':'D','size':12,'logicalType':'duration'}"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {'home':{'Place':{'x':[1],'zip':1}},'name':{'string':'a'}} | {name=a, home={zip=1}, at=null, tags=null}
            {'at':{'long.timestamp-millis':1},'name':{'null':null}}    | {name=null, home=null, at=1970-01-01T00:00:00.001Z, tags=null}
            '{\\'name\\':{\\'string\\':\\'a\\'}}'                      | {name=a, home=null, at=null, tags=null}
            """)
    void jsonEncodingTakesTheSpellingsOfOtherLibraries(String text, String value) {
        assertThat(Messages.of(IN_JSON).parse(json(text).getBytes(UTF_8))).hasToString(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {'name':'a'}                       | use the json codec
            {'name':{'int':1}}                 | the name "int"
            {'name':null,'name':null}          | name: expected each name once
            {'home':{'app.Place':{}}}          | home.zip: expected int, found no value
            {'home':{'app.Place':{'zip':1.5}}} | would have to be rounded
            {} {}                              | set records to many
            [{}]                               | set records to many
            """)
    void jsonEncodingRefuses(String text, String error) {
        assertBad(() -> Messages.of(IN_JSON).parse(json(text).getBytes(UTF_8))).hasMessageContaining(error);
    }

    @Test
    void manyRecordsInJsonAreLinesOrAnArray() {
        Messages many = Messages.of(
                format(record("R", field("n", "int"))).withOptions(Map.of("jsonEncoding", "true", "records", "many")));
        assertThat(many.serialize(many.parse(json("[{'n':1},{'n':2}] {'n':3}").getBytes(UTF_8))))
                .asString(UTF_8)
                .isEqualTo(json("{'n':1}\n{'n':2}\n{'n':3}\n"));
    }

    @Test
    void jsonFollowsARegistrysFrame() {
        try (EmbeddedRegistry registry = EmbeddedRegistry.start()) {
            Format framed = format(record("R", field("n", "int")))
                    .withOption("framing", "confluent")
                    .withRegistry(RegistryConnection.to(registry.url()));
            Messages json = Messages.of(framed.withOption("jsonEncoding", "true"), "t", Side.VALUE);
            byte[] message = json.serialize(struct("n", 1));

            assertThat(message).isEqualTo(bytes("00 00000001 7b226e223a317d"));
            assertThat(json.parse(message)).isEqualTo(struct("n", 1));
            assertBad(() -> Messages.of(framed, "t", Side.VALUE).parse(message))
                    .hasMessageContaining("set jsonEncoding to true");
        }
    }

    @Test
    void base64AroundAMessageIsReadOrNamed() {
        Format log = format(record("Log", field("id", "int"), field("line", "string")));
        byte[] message = "Dg5zdGFydGVk".getBytes(UTF_8);
        Messages wrapped = Messages.of(log.withOption("payloadEncoding", "base64"));

        assertThat(wrapped.parse(message)).isEqualTo(struct("id", 7, "line", "started"));
        assertThat(wrapped.serialize(struct("id", 7, "line", "started"))).isEqualTo(message);
        assertBad(() -> Messages.of(log).parse(message)).hasMessageContaining("set payloadEncoding to base64");
    }

    @Test
    void ddlReadsTheJsonInAString() {
        String writer = record("R", field("after", "['null','string']"));
        Format format = resolving(writer, "after STRUCT<n: BIGINT, at: TIMESTAMP>")
                .withOptions(Map.of("extendedJson", "true", "timestampUnit.after.at", "seconds"));
        byte[] message =
                Messages.of(format(writer)).serialize(struct("after", json("{'n':{'$numberLong':'5'},'at':1}")));

        assertThat(Messages.of(format).parse(message)).hasToString("{after={n=5, at=1970-01-01T00:00:01Z}}");
        assertThat(parse(format, "00")).hasToString("{after=null}");
        assertBad(format, "02 0261").hasMessageContaining("after: expected STRUCT, found \"a\"");
    }

    @Test
    void aDurationIsAnIntervalIfItHasNoMonths() {
        Format interval = resolving(JOB, "took INTERVAL DAY TO SECOND");
        assertThat(parse(interval, "00000000 01000000 dc050000")).hasToString("{took=PT24H1.5S}");
        assertBad(interval, "01000000 00000000 00000000").hasMessageContaining("a duration with 1 months");
        assertThat(Messages.of(format(JOB)).parsedType()).isEqualTo(Type.parse("took BINARY NOT NULL"));
    }

    @Test
    void anIntervalColumnIsWrittenAsADuration() {
        BoundFormat bound =
                BoundFormat.of(format(JOB), BindingPurpose.SERIALIZING.from(Type.parse("took INTERVAL DAY TO SECOND")));
        Serializer serializer = bound.newSerializer();

        assertThat(serializer.serialize(JavaValueReader.of(bound.type(), struct("took", Duration.parse("PT24H1.5S")))))
                .isEqualTo(bytes("00000000 01000000 dc050000"));
        assertBad(() -> serializer.serialize(JavaValueReader.of(bound.type(), struct("took", Duration.ofSeconds(-1)))))
                .hasMessageContaining("not negative");
    }

    @Test
    void namesMayHaveHyphens() {
        String row = record("my-app.Row-1", field("row-count", "{'type':'enum','name':'E','symbols':['a-b']}"));
        assertThat(parse(format(row), "00")).hasToString("{row-count=a-b}");
        assertThat(serialize(format(row), struct("row-count", "a-b"))).isEqualTo("00");
        assertThat(parse(resolving(row, "`row-count` STRING"), "00")).hasToString("{row-count=a-b}");
        assertRefused(format(record("R", field("a-b", "int"), field("c d", "int"))));
    }

    @Test
    void aWriteTakesHyphensFromDdlButNotFromColumnsAlone() {
        String ddl = "`a-b` STRUCT<`c-d`: INT NOT NULL> NOT NULL";
        Messages container = Messages.of(Avro.format(ddl).withOption("framing", "container"));
        Object value = struct("a-b", struct("c-d", 3));

        assertThat(serialize(Avro.format(ddl), value)).isEqualTo("06");
        assertThat(container.parse(container.serialize(value))).isEqualTo(value);
        assertThatThrownBy(() -> BoundFormat.of(Format.of("avro"), BindingPurpose.SERIALIZING.from(Type.parse(ddl))))
                .hasMessageContaining("or declare it in a schema");
    }

    @Test
    void ddlReadsTheHexInAString() {
        Format format = resolving(record("R", field("id", "string")), "id BINARY");

        assertThat(parse(format.withOption("binaryFormat.id", "hex"), "04 3061"))
                .isEqualTo(parse(Avro.format("id BINARY NOT NULL"), "02 0a"));
        assertThat(parse(format, "04 3061")).isEqualTo(parse(Avro.format("id BINARY NOT NULL"), "04 3061"));
    }

    @Test
    void jsonEncodingMatchesNamesLoosely() {
        Format exact = format(record("R", field("user_id", "int"))).withOption("jsonEncoding", "true");
        Messages loose = Messages.of(exact.withOption("nameMatching", "loose"));
        byte[] message = json("{'UserID':1}").getBytes(UTF_8);

        assertThat(loose.parse(message)).hasToString("{user_id=1}");
        assertBad(() -> Messages.of(exact).parse(message)).hasMessageContaining("set nameMatching to loose");
        assertBad(() -> loose.parse(json("{'UserID':1,'userId':2}").getBytes(UTF_8)))
                .hasMessageContaining("each name once");
    }

    @Test
    void ddlMatchesNamesLoosely() {
        String writer = record("R", field("userId", "int"), field("n", "int"));
        assertThat(parse(resolving(writer, "user_id INT").withOption("nameMatching", "loose"), "02 04"))
                .hasToString("{user_id=1}");
        assertRefused(resolving(writer, "user_id INT")).hasMessageContaining("set nameMatching to loose");
        assertRefused(resolving(writer, "user_id INT NOT NULL, n INT"))
                .hasMessageContaining("set nameMatching to loose");
    }

    @Test
    void twoAvroSchemasMatchNamesLoosely() {
        String writer = record("R", field("userId", "int"));
        Format format = resolving(writer, json(record("R", field("user_id", "int"))));

        assertThat(parse(format.withOption("nameMatching", "loose"), "02")).hasToString("{user_id=1}");
        assertRefused(format).hasMessageContaining("set nameMatching to loose");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            TIMESTAMP              | 2026-03-04T10:15:30+01:00 | 2026-03-04T09:15:30Z
            TIMESTAMP              | /Date(5)/                 | 1970-01-01T00:00:00.005Z
            DATE                   | 04-MAR-85                 | 1985-03-04
            INTERVAL DAY TO SECOND | 1.5s                      | PT1.5S
            DECIMAL(5,2)           | 1.5                       | 1.50
            """)
    void ddlReadsAStringByTheTextRules(String type, String text, String value) {
        String writer = record("R", field("a", "['null','string']"));
        Messages written = Messages.of(format(writer));
        Messages read = Messages.of(resolving(writer, "a " + type)
                .withOptions(Map.of("dateFormat.a", "dd-MMM-yy", "twoDigitYearStart", "1950")));

        assertThat(read.parse(written.serialize(struct("a", text)))).hasToString("{a=" + value + "}");
        assertBad(() -> read.parse(written.serialize(struct("a", "soon")))).hasMessageContaining("a: expected");
    }

    @Test
    void ddlReadsANumberAsATimeOnlyUnderItsUnit() {
        Format format = resolving(record("R", field("at", "long"), field("on", "int")), "at TIMESTAMP, `on` DATE");
        Format inMillis = format.withOption("timestampUnit", "millis");

        assertThat(parse(inMillis.withOption("dateUnit", "days"), "0a 02"))
                .hasToString("{at=1970-01-01T00:00:00.005Z, on=1970-01-02}");
        assertRefused(format).hasMessageContaining("set timestampUnit");
        assertRefused(inMillis).hasMessageContaining("set dateUnit");
    }

    @Test
    void ddlReadsTheJsonInBytes() {
        assertThat(parse(resolving(record("R", field("a", "bytes")), "a ARRAY<INT>"), "06 5b375d"))
                .hasToString("{a=[7]}");
    }

    @Test
    void aDottedFieldIsNotExpandedAndSaysSo() {
        Format format = resolving(record("R", field("a.b", "int"), field("n", "int")), "a STRUCT<b: INT>, n INT");

        assertRefused(format.withOption("expandDottedNames", "true")).hasMessageContaining("declare that whole name");
    }
}
