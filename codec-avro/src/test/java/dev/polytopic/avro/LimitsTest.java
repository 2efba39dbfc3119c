package dev.polytopic.avro;

import static dev.polytopic.avro.Fixtures.array;
import static dev.polytopic.avro.Fixtures.assertBad;
import static dev.polytopic.avro.Fixtures.assertRefused;
import static dev.polytopic.avro.Fixtures.bytes;
import static dev.polytopic.avro.Fixtures.decimal;
import static dev.polytopic.avro.Fixtures.field;
import static dev.polytopic.avro.Fixtures.format;
import static dev.polytopic.avro.Fixtures.json;
import static dev.polytopic.avro.Fixtures.parse;
import static dev.polytopic.avro.Fixtures.record;
import static dev.polytopic.avro.Fixtures.resolving;
import static dev.polytopic.avro.Fixtures.struct;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import java.io.ByteArrayOutputStream;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(20)
class LimitsTest {
    private static final String KEPT = field("kept", "int");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            boolean                          | 02                     | expected a boolean, 00 or 01, found bytes 02
            int                              | 8080808010             | expected an int of 32 bits
            int                              | 808080808000           | expected an int of 32 bits
            long                             | ffffffffffffffffff02   | expected a number of 64 bits
            long                             | 8080808080808080808000 | expected a number of 64 bits
            long                             | 80                     | expected more bytes
            double                           | 000000                 | expected 8 more bytes
            int                              | 0204                   | expected the end of the message, found 1 left over
            string                           | 01                     | expected a length within the 0 bytes left, found -1
            bytes                            | feffffff0f61           | found 2147483647
            string                           | 02ff                   | UTF-8
            ['null','int']                   | 04                     | one of 2 union branches, found 2
            {'type':'enum','name':'E','symbols':['A']} | 01           | one of 1 enum symbols, found -1
            {'type':'fixed','name':'F','size':2000000000} | 00        | expected 2000000000 more bytes
            {'type':'array','items':'int'}   | feffffff0f00           | expected a count within the 1 bytes left
            {'type':'array','items':'int'}   | ffffffffffffffffff0100 | expected a count within
            {'type':'array','items':'int'}   | 0104020000             | expected a block of 2 bytes, found one of 1
            {'type':'array','items':'null'}  | feffffffffffffffff0100 | values that take no bytes
            {'type':'map','values':'null'}   | feffffff0f00           | expected a count within
            {'type':'bytes','logicalType':'decimal','precision':2}  | 00   | expected the digits of a decimal
            {'type':'bytes','logicalType':'decimal','precision':2}  | 0264 | out of range
            {'type':'bytes','logicalType':'big-decimal'}            | 02020100 | expected a big-decimal of 1 bytes
            """)
    void refusesMalformedBytes(String schema, String hex, String message) {
        assertBad(format(schema), hex).hasMessageContaining(message);
    }

    @Test
    void readsBlocksWithAndWithoutSizes() {
        assertThat(parse(format(array("int")), "03 04 0204  02 06  00")).isEqualTo(List.of(1, 2, 3));
    }

    @Test
    void itemsOfNoBytesShareOneAllowanceInBothDirections() {
        Messages nested = Messages.of(format(array(array(record("Empty")))));
        List<Object> half = Collections.nCopies(50_000, Map.of());
        assertThat(nested.parse(nested.serialize(List.of(half, half)))).isEqualTo(List.of(half, half));
        assertBad(() -> nested.serialize(List.of(half, half, List.of(Map.of()))))
                .hasMessageContaining("at most 100000 values");
        assertBad(() -> nested.parse(bytes("06 a08d06 00 a08d06 00 02 00 00")))
                .hasMessageStartingWith("[2]: expected at most 100000");
    }

    @Test
    void skippedFieldsHaveLimitsToo() {
        assertBad(resolving(record("R", field("gone", array("null")), KEPT), record("R", KEPT)), "feffffff0f00 02")
                .hasMessageStartingWith("gone: expected at most 100000");
        Format list = resolving(record("R", field("next", "['null','R']"), KEPT), record("R", KEPT));
        assertThat(parse(list, "02".repeat(200) + "00" + "00".repeat(200) + "06"))
                .isEqualTo(struct("kept", 3));
        assertBad(list, "02".repeat(100_000)).hasMessageContainingAll("at most 200 levels", "raise maxDepth");
        assertBad(list.withOption("maxDepth", "1000000"), "02".repeat(100_000))
                .hasMessageContaining("at most 500 levels");
    }

    @Test
    void aLongDecimalIsRefusedBeforeItIsPrinted() {
        assertBad(format(decimal(100_000_000, 0)), "80897a" + "7f".repeat(1_000_000))
                .hasMessageContaining("at most 1000 digits");
    }

    @Test
    void refusesASchemaThatExplodes() {
        assertRefused(format(doubling(60))).hasMessageContaining("more than 100000 fields");
        String tree = record("T", field("left", "['null','T']"), field("right", "['null','T']"));
        assertRefused(format(tree).withOption("recursionDepth", "60")).hasMessageContaining("lower recursionDepth");
        assertRefused(format(tree).withOption("recursionDepth", "1000000")).hasMessageContaining("256 levels");
    }

    @Test
    void skipsAWritersFieldThatExplodes() {
        assertThat(parse(resolving(record("R", field("gone", doubling(60)), KEPT), record("R", KEPT)), "06"))
                .isEqualTo(struct("kept", 3));
    }

    @Test
    void aContainerWhoseTypesChainWithoutEndIsBad() {
        String links = IntStream.range(0, 5000)
                .mapToObj(link ->
                        field("f" + link, record("T" + link, field("next", link == 4999 ? "int" : "T" + (link + 1)))))
                .collect(Collectors.joining(","));
        Messages texts = Messages.of(format("string"));
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.writeBytes(bytes("4f626a01 02"));
        file.writeBytes(texts.serialize("avro.schema"));
        file.writeBytes(texts.serialize(json(record("R", links, KEPT))));
        file.writeBytes(bytes("00" + "ab".repeat(16) + "02 02 00" + "ab".repeat(16)));
        assertBad(() -> Messages.of(format(record("R", KEPT)).withOption("framing", "container"))
                        .parse(file.toByteArray()))
                .hasMessageContaining("deep");
    }

    /** A record of two to the power of {@code levels} empty records. */
    private static String doubling(int levels) {
        return levels == 0
                ? record("L0")
                : record("L" + levels, field("a", doubling(levels - 1)), field("b", "L" + (levels - 1)));
    }
}
