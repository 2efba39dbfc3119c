package dev.polytopic.msgpack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bytes are those of the format's specification. */
class MessagePackTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            id INT, name STRING   |                     | 82 a26964 01 a46e616d65 a161       | {id=1, name=a}
            a INT, b INT          |                     | 81 a161 01                         | {a=1, b=null}
            a INT, b INT          | ignoreNullFields=false | 82 a161 01 a162 c0              | {a=1, b=null}
            MAP<INT, BOOLEAN>     |                     | 81 07 c3                           | {7=true}
            MAP<ARRAY<INT>, INT>  |                     | 81 9101 02                         | {[1]=2}
            FLOAT                 |                     | ca3dcccccd                         | 0.1
            DECIMAL(20,0)         |                     | cfffffffffffffffff                 | 18446744073709551615
            DECIMAL(4,2)          |                     | a4312e3530                         | 1.50
            TIMESTAMP             |                     | d6ff00000001                       | 1970-01-01T00:00:01Z
            t TIMESTAMP, d DATE   | timestampUnit.t=millis dateUnit=days | 82 a174 05 a164 01 | {t=1970-01-01T00:00:00.005Z, d=1970-01-02}
            id INT                | records=many        | 81a2696401 81a2696402              | [{id=1}, {id=2}]
            u STRUCT<n: INT>      | rescuedDataColumn=r | 82 a175 82a16e01a17802 a179 92cb3ff8000000000000c0 | {u={n=1}, r={"u":{"x":2},"y":[1.5,null]}}
            STRUCT<>              | rescuedDataColumn=r records=many | 81a17801 80 81a17902 81a17a03 | [{r={"x":1}}, {r=null}, {r={"y":2}}, {r={"z":3}}]
            v VARIANT             | variant=native      | 81 a176 92 a131 cfffffffffffffffff | {v=["1",18446744073709551615]}
            {"properties":{"p":{"items":[{}]}}}       | | 81 a170 92 a161 01                 | {p=["a",1]}
            {"properties":{"h":{"type":"integer"}}}   | type.h=DECIMAL(20,0) | 81 a168 cfffffffffffffffff | {h=18446744073709551615}
            """)
    void readsAndWritesBack(String schema, String options, String hex, String value) {
        Messages messages = Messages.of(format(schema, options));
        for (int round = 0; round < 2; round++) {
            Object parsed = messages.parse(bytes(hex));

            assertThat(parsed).hasToString(value);
            assertThat(messages.serialize(parsed)).isEqualTo(bytes(hex));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            id DOUBLE             |                   | 82 a24944 01 a178 d40100           | {id=1.0}
            `0` INT               |                   | 82 00 07 01 a161                   | {0=7}
            id INT                |                   | 82 00 07 a26964 01                 | {id=1}
            id INT                | rescuedDataColumn=r | 81 00 07                         | {id=null, r={"0":7}}
            FLOAT                 | roundWholeNumbers=true | ce01000001                    | 1.6777216E7
            s STRING              |                   | 81 c40173 c402c3a9                 | {s=é}
            {"properties":{"p":{}}} |                 | 81 a170 c401ff                     | {p=/w==}
            STRING                |                   | 82 01 c401ff a174 d6ff00000001     | {"1":"/w==","t":"1970-01-01T00:00:01Z"}
            d DATE, n INT         | nullValue=-1      | 82 a164 ff a16e ff                 | {d=null, n=null}
            DATE                  |                   | 93 cd07ea 03 04                    | 2026-03-04
            BIGINT                | extendedJson=true | 81 ab246e756d6265724c6f6e67 a135   | 5
            """)
    void reads(String schema, String options, String hex, String value) {
        assertThat(Messages.of(format(schema, options)).parse(bytes(hex))).hasToString(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a INT, b STRING       | records=many        | 9207a161 9208a162     | set structsAsArrays to true
            INT                   |                     | 01 02                 | set records to many
            STRING                |                     | c401ff                | found bytes ff; declare a BINARY
            STRING                |                     | db7fffffff            | past the end
            ARRAY<INT>            |                     | dd7fffffff            | found the end of the message
            a INT                 |                     | 82 a161 01 a161 02    | a: expected each name once
            id INT, name STRING   |                     | 82 00 07 01 a161      | found the integer key 0; name each field after its key
            FLOAT                 |                     | ce075bcd16            | 123456790, which would have to be rounded
            DOUBLE                |                     | d30020000000000001    | set roundWholeNumbers
            DOUBLE                |                     | cfffffffffffffffff    | set roundWholeNumbers
            MAP<INT, INT>         |                     | 82 01 01 d001 02      | expected each key once
            a DATE                |                     | 81 a161 c3            | a: expected DATE, found true
            a INT                 | maxDepth=2          | 81 a178 91 91 01      | raise maxDepth
            a INT                 | unknownFields=fail  | 81 a178 01            | x: expected only the schema's fields
            a INT                 | rescuedDataColumn=r | 81 a178 d40100        | x: expected a value that some type holds, found the extension type 1
            {"type":"integer"}    |                     | cfffffffffffffffff    | set type to DECIMAL(38,0)
            """)
    void refuses(String schema, String options, String hex, String error) {
        assertThatThrownBy(() -> Messages.of(format(schema, options)).parse(bytes(hex)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining(error);
    }

    @Test
    void aShortStringTakesTheStr8Form() {
        String text = "x".repeat(40);

        assertThat(Messages.of(format("STRING", null)).serialize(text)).startsWith(0xd9, 40);
    }

    @Test
    void aTypeIsInferred() {
        List<byte[]> samples =
                List.of(bytes("82 a16e 01 a162 c401ff"), bytes("82 a16e cb3ff8000000000000 a174 d6ff00000001"));

        assertThat(BoundFormat.infer(MessagePack.format(), samples))
                .isEqualTo(Type.parse("n DOUBLE, b BINARY, t TIMESTAMP"));
    }

    static Format format(String schema, String options) {
        Format format = MessagePack.format(schema);
        for (String option : options == null ? List.<String>of() : List.of(options.split(" +"))) {
            format = format.withOption(option.split("=")[0], option.split("=")[1]);
        }
        return format;
    }

    static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }
}
