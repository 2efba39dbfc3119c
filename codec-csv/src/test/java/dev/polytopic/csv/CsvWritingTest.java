package dev.polytopic.csv;

import static dev.polytopic.csv.Examples.format;
import static dev.polytopic.csv.Examples.record;
import static dev.polytopic.csv.Examples.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CsvWritingTest {
    private static final String TEXTS = "a STRING, b STRING, c STRING";
    private static final String TABLE = "ARRAY<STRUCT<a: INT, b: STRING>>";

    @Test
    void quotesOnlyWhatNeedsIt() {
        assertThat(write(format(TEXTS), record("plain", null, ""))).isEqualTo("plain,,\"\"");
        assertThat(write(format(TEXTS), record("x,y", "\"", " \r"))).isEqualTo("\"x,y\",\"\"\"\",\" \r\"");
        assertThat(write(format(TEXTS, "quoteAll=true"), record("x", null, ""))).isEqualTo("\"x\",,\"\"");
        assertThat(write(format(TEXTS, "escape=\\"), record("\\", "\"\\", null)))
                .isEqualTo("\\,\"\\\"\\\\\",");
        assertThat(write(format("a DOUBLE, b INT", "locale=de-DE"), record(1.5, 2)))
                .isEqualTo("\"1,5\",2");
    }

    @Test
    void quotesTextThatLooksLikeACommentOrNull() {
        assertThat(write(format(TEXTS, "comment=#", "nullValue=NA"), record("#1", "NA", null)))
                .isEqualTo("\"#1\",\"NA\",NA");
    }

    @Test
    void guardsFormulasAndLeavesNumbers() {
        Format format = format("a STRING, b STRING, c STRING, d INT", "escapeFormulas=true");
        assertThat(write(format, record("=A1", "'@x", "'tis", -1))).isEqualTo("'=A1,''@x,'tis,-1");
    }

    @Test
    void writesAHeaderAndEndsEachOfManyRecords() {
        assertThat(write(format(TABLE, "header=true"), List.of(record(1, "x"), record(2, null))))
                .isEqualTo("a,b\r\n1,x\r\n2,\r\n");
        assertThat(write(format(TEXTS, "header=true"), record(null, null, null)))
                .isEqualTo("a,b,c\r\n,,");
    }

    @Test
    void aLoneNullColumnIsAnEmptyLine() {
        assertThat(write(format("a STRING"), record((Object) null))).isEmpty();
        assertThat(write(format("ARRAY<STRUCT<a: STRING>>"), List.of(record((Object) null), record(""))))
                .isEqualTo("\r\n\"\"\r\n");
    }

    @Test
    void refusesWhatWouldNotReadBack() {
        assertRefused(format(TABLE), Collections.singletonList(null), "[0]: expected a record, found null");
        assertRefused(format(TABLE, "header=true"), List.of(record(null, null)), "[0]: expected a record with a value");
        assertRefused(format(TEXTS, "quote="), record("x", "y,z"), "b: expected text that needs no quotes");
        assertRefused(format(TEXTS, "encoding=latin1"), record("é", "€"), "b: expected text that the ISO-8859-1");
    }

    @Test
    void refusesTwoColumnsOfOneName() {
        Type.Field column = Type.Field.optional("a", Type.Simple.INT);
        BindingPurpose usage = BindingPurpose.SERIALIZING.from(Type.Struct.of(column, column));
        assertThatThrownBy(() -> BoundFormat.of(Csv.format().withOption("header", "true"), usage))
                .hasMessageContaining("two fields named a");
    }

    private static void assertRefused(Format format, Object value, String start) {
        assertThatThrownBy(() -> Messages.of(format).serialize(value))
                .isInstanceOf(BadMessageException.class)
                .hasMessageStartingWith(start);
    }

    @Test
    void numbersAndBooleansGetQuotesWhereTheDialectWouldMisreadThem() {
        Map<String, Object> record = Examples.record(-1, 2.5, true);
        Map.of(
                        "sep=,", "-1,2.5,true",
                        "sep=.", "-1.\"2.5\".true",
                        "sep=r", "-1r2.5r\"true\"",
                        "comment=-", "\"-1\",2.5,true",
                        "nullValue=-1", "\"-1\",2.5,true",
                        "locale=de-DE", "-1,\"2,5\",true")
                .forEach((option, message) -> assertThat(
                                Examples.write(Examples.format("a INT, b DOUBLE, c BOOLEAN", option), record))
                        .isEqualTo(message));
    }
}
