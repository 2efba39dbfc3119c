package dev.polytopic.avro;

import static dev.polytopic.avro.Fixtures.array;
import static dev.polytopic.avro.Fixtures.assertBad;
import static dev.polytopic.avro.Fixtures.assertRefused;
import static dev.polytopic.avro.Fixtures.bytes;
import static dev.polytopic.avro.Fixtures.decimal;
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
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResolutionTest {
    private static final String ID = field("id", "int");
    private static final String MILLIS = logical("long", "timestamp-millis");

    @Test
    void defaultsOfEveryKindAreRead() {
        String reader = record(
                "R",
                field("text", "string", "'default':'é'"),
                field("price", decimal(4, 2), "'default':'\\u00ff'"),
                field("at", MILLIS, "'default':1000"),
                field("none", "['null','int']", "'default':null"),
                field("second", "['null','int']", "'default':4"),
                field("ratio", "double", "'default':'NaN'"),
                field("tags", map(array("boolean")), "'default':{'k':[true]}"),
                field("inner", record("Inner", ID, field("n", "long", "'default':2")), "'default':{'id':1}"));
        assertThat(parse(resolving(record("R"), reader), ""))
                .isEqualTo(struct(
                        "text",
                        "é",
                        "price",
                        new BigDecimal("-0.01"),
                        "at",
                        Instant.ofEpochSecond(1),
                        "none",
                        null,
                        "second",
                        4,
                        "ratio",
                        Double.NaN,
                        "tags",
                        Map.of("k", List.of(true)),
                        "inner",
                        struct("id", 1, "n", 2L)));
    }

    @Test
    void aDefaultIsCheckedWhenItIsNeeded() {
        String reader = record("R", field("id", "int", "'default':1.5"));
        assertThat(parse(format(reader), "02")).isEqualTo(struct("id", 1));
        assertRefused(resolving(record("R"), reader)).hasMessageContaining("id: expected a default that is int");
        assertRefused(resolving(record("R"), record("R", ID)))
                .hasMessageContainingAll("id: ", "give the field a default");
    }

    @Test
    void recordsMatchByNameOrAlias() {
        assertThat(parse(resolving(record("old.R", ID), record("new.R", ID)), "02"))
                .isEqualTo(struct("id", 1));
        String aliased = "{'type':'record','name':'New','aliases':['Old'],'fields':[" + ID + "]}";
        assertThat(parse(resolving(record("Old", ID), aliased), "02")).isEqualTo(struct("id", 1));
        assertRefused(resolving(record("Old", ID), record("New", ID))).hasMessageContaining("list Old in its aliases");
    }

    @Test
    void aFieldsOwnNameComesBeforeItsAlias() {
        Format format =
                resolving(record("R", field("old", "int"), ID), record("R", field("id", "int", "'aliases':['old']")));
        assertThat(parse(format, "02 04")).isEqualTo(struct("id", 2));
    }

    @Test
    void anAliasTakesItsFieldFromANewOneThatReusesTheName() {
        String renamed = field("net", "int", "'aliases':['price']", "'default':0");
        String reused = field("price", "int", "'default':-1");
        String old = record("R", field("price", "int"));

        for (String reader : new String[] {record("R", renamed, reused), record("R", reused, renamed)}) {
            assertThat(parse(resolving(old, reader), "0e")).isEqualTo(struct("net", 7, "price", -1));
        }
        assertThat(parse(format(record("R", renamed, reused)), "02 04")).isEqualTo(struct("net", 1, "price", 2));
    }

    @Test
    void aBranchOrSymbolThatCannotBeReadFailsOnlyItsMessages() {
        Format narrowed = resolving(record("R", field("id", "['null','int']")), record("R", ID));
        assertThat(parse(narrowed, "02 02")).isEqualTo(struct("id", 1));
        Messages messages = Messages.of(narrowed);
        for (int i = 0; i < 2; i++) {
            assertBad(() -> messages.parse(bytes("00"))).hasMessageStartingWith("id: expected int, found null");
        }
        Format fewer = resolving(
                "{'type':'enum','name':'E','symbols':['A','B']}", "{'type':'enum','name':'E','symbols':['B']}");
        assertThat(parse(fewer, "02")).isEqualTo("B");
        assertBad(fewer, "00").hasMessageContainingAll("found \"A\"", "give the enum a default");
    }

    @Test
    void aUnionTakesTheSameTypeBeforeAPromotion() {
        assertThat(parse(resolving("string", "['bytes','string']"), "0261"))
                .isEqualTo(struct("bytes", null, "string", "a"));
        assertThat(parse(resolving("int", "['string','long']"), "02")).isEqualTo(struct("string", null, "long", 1L));
    }

    @Test
    void branchesThatDifferByNamespaceAreKeptApart() {
        Format format = resolving("[" + record("a.Made", ID) + "," + record("b.Made", ID) + "]", record("a.Made", ID));
        assertThat(parse(format, "00 02")).isEqualTo(struct("id", 1));
        assertBad(format, "02 02").hasMessageContaining("found record b.Made");
    }

    @Test
    void promotionNeverRounds() {
        assertThat(parse(resolving("int", "float"), "80808010")).isEqualTo(16_777_216f);
        assertBad(resolving("int", "float"), "82808010")
                .hasMessageContaining("16777217, which would have to be rounded");
        assertBad(resolving("long", "double"), "feffffffffffffffff01").hasMessageContaining("rounded");
    }

    @Test
    void promotionRoundsWhereItIsAskedTo() {
        Format format = resolving(
                        record("R", "{'name':'a','type':'int'},{'name':'b','type':'int'}"),
                        record("R", "{'name':'a','type':'float'},{'name':'b','type':'float'}"))
                .withOptions(Map.of("roundWholeNumbers", "true", "roundWholeNumbers.b", "false"));
        assertThat(parse(format, "82808010 02")).isEqualTo(struct("a", 16_777_216f, "b", 1f));
        assertBad(format, "02 82808010").hasMessageStartingWith("b: ").hasMessageContaining("set roundWholeNumbers");
    }

    @Test
    void timesAreConvertedBetweenUnits() {
        String micros = logical("long", "timestamp-micros");
        assertThat(parse(resolving(MILLIS, micros), "02")).isEqualTo(Instant.ofEpochMilli(1));
        assertThat(parse(resolving(micros, MILLIS), "02")).isEqualTo(Instant.EPOCH.plusNanos(1000));
        assertThat(parse(resolving("long", MILLIS), "02")).isEqualTo(Instant.ofEpochMilli(1));
        assertThat(parse(resolving(logical("int", "time-millis"), logical("long", "time-micros")), "02"))
                .isEqualTo(1000L);
        Format coarser = resolving(logical("long", "time-micros"), logical("int", "time-millis"));
        assertThat(parse(coarser, "d00f")).isEqualTo(1);
        assertBad(coarser, "02").hasMessageContaining("whole milliseconds");
    }

    @Test
    void decimalsAreConvertedBetweenScales() {
        assertThat(parse(resolving(decimal(5, 2), decimal(9, 4)), "027d")).isEqualTo(new BigDecimal("1.2500"));
        assertThat(parse(resolving(decimal(5, 2), decimal(50, 3)), "027d")).isEqualTo("1.250");
        assertThat(parse(resolving(decimal(5, 2), decimal(5, 1)), "0278")).isEqualTo(new BigDecimal("1.2"));
        assertBad(resolving(decimal(5, 2), decimal(5, 1)), "027d")
                .hasMessageContaining("1.25, which would have to be rounded");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            long                                             | int
            double                                           | float
            int                                              | string
            {'type':'long','logicalType':'timestamp-millis'} | {'type':'long','logicalType':'local-timestamp-millis'}
            {'type':'long','logicalType':'time-micros'}      | {'type':'long','logicalType':'timestamp-micros'}
            {'type':'int','logicalType':'date'}              | {'type':'long','logicalType':'timestamp-millis'}
            {'type':'int','logicalType':'time-millis'}       | {'type':'int','logicalType':'date'}
            bytes                                            | {'type':'bytes','logicalType':'decimal','precision':4}
            {'type':'fixed','name':'F','size':1}             | {'type':'fixed','name':'F','size':2}
            {'type':'array','items':'int'}                   | {'type':'map','values':'int'}
            int                                              | ['null','string']
            """)
    void refusesWhatWouldBeMisread(String writer, String reader) {
        assertRefused(resolving(writer, reader))
                .hasMessageStartingWith("the schema cannot read writerSchema: expected ");
    }

    @Test
    void ddlReadsAWritersRecordByItsFields() {
        String writer = json(record(
                "shop.Order",
                field("ID", "int"),
                field("state", "{'type':'enum','name':'State','symbols':['NEW']}"),
                field("at", MILLIS),
                field("either", "['int','string']"),
                field("count", "long")));
        Function<String, Format> as = ddl -> Avro.format(ddl).withOption("writerSchema", writer);
        assertThat(parse(
                        as.apply(
                                "id BIGINT, state STRING, at TIMESTAMP, either STRUCT<int: INT, string: STRING>, more INT"),
                        "02 00 02 020261 00"))
                .isEqualTo(struct(
                        "id",
                        1L,
                        "state",
                        "NEW",
                        "at",
                        Instant.ofEpochMilli(1),
                        "either",
                        struct("int", null, "string", "a"),
                        "more",
                        null));
        assertRefused(as.apply("count TIMESTAMP")).hasMessageContaining("names its unit");
        assertRefused(as.apply("other INT")).hasMessageContaining("shop.Order with none of them");
    }

    @Test
    void theWritersSchemaMayBeAFile(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("old.avsc"), "\"int\"");
        Format format =
                format("long").withPathsRelativeTo(folder.resolve("model.yaml").toUri());
        assertThat(parse(format.withOption("writerSchema", "old.avsc"), "02")).isEqualTo(1L);
        assertRefused(format.withOption("writerSchema", "gone.avsc"))
                .hasMessageStartingWith("option writerSchema: cannot read");
    }

    @Test
    void refusesToWriteWhatItWouldMisread() {
        assertThatThrownBy(() -> serialize(resolving("float", "double"), 1.0))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("remove that option for writing");
    }
}
