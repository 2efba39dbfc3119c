package dev.polytopic.cbor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.value.BadMessageException;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Most of the bytes are the examples of RFC 8949's appendix A. */
class CborTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id INT, name STRING | a2 626964 07 646e616d65 63616461 | {id=7, name=ada}
            ARRAY<BIGINT>  | 83 1903e8 3863 3b7fffffffffffffff | [1000, -100, -9223372036854775808]
            ARRAY<DECIMAL(20,0)> | 83 1bffffffffffffffff c249010000000000000000 c349010000000000000000 | [18446744073709551615, 18446744073709551616, -18446744073709551617]
            f FLOAT, d DOUBLE | a2 6166 fa47c35000 6164 fb3ff199999999999a | {f=100000.0, d=1.1}
            MAP<INT, BOOLEAN> | a2 01f5 02f6 | {1=true, 2=null}
            TIMESTAMP      | c074323031332d30332d32315432303a30343a30305a | 2013-03-21T20:04:00Z
            """)
    void writesAsItReads(String schema, String hex, String value) {
        Messages messages = Messages.of(Cbor.format(schema));
        assertThat(messages.parse(bytes(hex))).hasToString(value);
        assertThat(messages.serialize(messages.parse(bytes(hex)))).isEqualTo(bytes(hex));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a INT, b ARRAY<INT> | bf 6161 01 6162 9f0203ff ff | {a=1, b=[2, 3]}
            ARRAY<STRING>    | 9f 7f657374726561646d696e67ff 5f4161426263ff f7 ff | [streaming, abc, null]
            ARRAY<DOUBLE>    | 83 f93e00 f97c00 f9c400 | [1.5, Infinity, -4.0]
            ARRAY<TIMESTAMP> | 82 c11a514b67b0 c1fb41d452d9ec200000 | [2013-03-21T20:04:00Z, 2013-03-21T20:04:00.500Z]
            ARRAY<DATE>      | 82 d8643929b3 d903ec6a313934302d31302d3039 | [1940-10-09, 1940-10-09]
            ARRAY<DECIMAL(24,2)> | 82 c48221196ab3 c248ffffffffffffffff | [273.15, 18446744073709551615.00]
            ARRAY<STRING>    | d9d9f7 d90102 81 d8206161 | [a]
            a INT            | a2 6178 d81e820102 6161 01 | {a=1}
            """)
    void reads(String schema, String hex, String value) {
        assertThat(Messages.of(Cbor.format(schema)).parse(bytes(hex))).hasToString(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            INT           | d81901             | an item with the tag 25
            INT           | f0                 | the simple value 16
            TIMESTAMP     | c1f97e00           | an item with the tag 1
            INT           | ff                 | an end mark
            ARRAY<INT>    | 8201ff             | an end mark
            MAP<INT, INT> | bf01ff             | an end mark
            ARRAY<INT>    | 9f01               | the end of the message
            STRING        | 7b7fffffffffffffff | not CBOR
            STRING        | 6361               | not CBOR
            INT           | 1c                 | not CBOR
            INT           | d9d9f7             | not CBOR
            INT           | 0102               | set records to many
            """)
    void refuses(String schema, String hex, String error) {
        assertThatThrownBy(() -> Messages.of(Cbor.format(schema)).parse(bytes(hex)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining(error);
    }

    @Test
    void manyRecordsAreASequenceOrAnArray() {
        Format many = Cbor.format("a INT").withOptions(Map.of("records", "many", "rescuedDataColumn", "r"));
        assertThat(Messages.of(many).parse(bytes("9f bf617801ff a1616102 ff a1616103")))
                .hasToString("[{a=null, r={\"x\":1}}, {a=2, r=null}, {a=3, r=null}]");
    }

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }
}
