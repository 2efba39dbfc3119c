package dev.polytopic.protobuf;

import static dev.polytopic.protobuf.Fixtures.assertBad;
import static dev.polytopic.protobuf.Fixtures.bytes;
import static dev.polytopic.protobuf.Fixtures.parse;
import static dev.polytopic.protobuf.Fixtures.proto2;
import static dev.polytopic.protobuf.Fixtures.proto3;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ListValue;
import com.google.protobuf.Value;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParsingTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            int32 a = 1; optional int32 b = 2; repeated bool c = 3; | ''                         | {a=0, b=null, c=[]}
            int32 a = 1;                                      | 08 ffffffff0f                    | {a=-1}
            uint64 a = 1;                                     | 08 ffffffffffffffffff01          | {a=18446744073709551615}
            int32 a = 010;                                    | 40 05                            | {a=5}
            enum E { X = 0; } E a = 1;                        | 08 2a                            | {a=42}
            enum E { option allow_alias = true; X = 0; Y = 0; } E a = 1; | 08 00                 | {a=X}
            repeated sint32 a = 1;                            | 0801 0a020304 0802 0a00          | {a=[-1, -2, 2, 1]}
            int32 a = 1;                                      | 1001 1a0141 23 2b2c 24 0807      | {a=7}
            map<string, int32> a = 1;                         | 0a00 0a0510020a0178 0a030a0178   | {a={=0, x=0}}
            message N { int32 n = 1; } map<int32, N> a = 1;   | 0a020805                         | {a={5={n=0}}}
            google.protobuf.Timestamp a = 1;                  | 0a020805 0a0310e907              | {a=1970-01-01T00:00:05.000001Z}
            google.protobuf.Duration a = 1;                   | 0a0b 1097f8ffffffffffffff01      | {a=PT-0.000001S}
            google.protobuf.Int32Value a = 1;                 | 0a020805 0a00                    | {a=5}
            repeated google.protobuf.Int32Value a = 1;        | 0a0408050806 0a00                | {a=[6, 0]}
            google.protobuf.Value a = 1;                      | 0a00                             | {a=null}
            google.protobuf.Value a = 1;                      | 0a05 1a03220a5c                  | {a="\\"\\n\\\\"}
            """)
    void readsByTheEncodingRules(String fields, String hex, String expected) {
        assertThat(parse(proto3(fields), hex)).hasToString(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            int32 a = 1;                     | 0a0141                   | a: expected a varint as the wire type of field 1
            repeated string a = 1;           | 0a0141 0801              | a[1]: expected a length and bytes
            string a = 1;                    | 0a02c328                 | a: expected text in the UTF-8 encoding
            string a = 1;                    | 0affffffff07             | a: expected 2147483647 bytes at byte 6, found only 0
            bytes a = 1;                     | 0affffffffffffffffff01   | found only 0
            int32 a = 1;                     | 08 8080808010            | a: expected a 32-bit integer, found 4294967296
            uint32 a = 1;                    | 08 ffffffffffffffffff01  | a: expected a 32-bit integer
            int64 a = 1;                     | 08 ffffffffffffffffff02  | a varint of at most 64 bits
            int64 a = 1;                     | 08 80                    | found the end of the message
            repeated fixed32 a = 1;          | 0a05 0100000002          | a[1]: expected 4 bytes
            int32 a = 1;                     | 0801 00                  | a field number from 1
            int32 a = 1;                     | 14                       | found the end of a group
            int32 a = 1;                     | 13 1c                    | found the end of a group
            int32 a = 1;                     | 13                       | the end of group 2
            int32 a = 1;                     | 17                       | wire type 7
            int32 a = 1;                     | 00 00000007 00 0801      | framing
            google.protobuf.Timestamp a = 1; | 0a07 088080808080 20     | a: expected a Timestamp in the years 1 to 9999
            google.protobuf.Timestamp a = 1; | 0a06 108094ebdc03        | nanos 1000000000
            google.protobuf.Duration a = 1;  | 0a08 0801 10ffffffff0f   | of the same sign
            google.protobuf.Value a = 1;     | 0a09 11000000000000f87f  | a: expected a number that JSON can hold, found NaN
            google.protobuf.Struct a = 1;    | 0a05 0a030a01ff          | UTF-8
            """)
    void refusesWhatWouldBeMisread(String fields, String hex, String expected) {
        assertBad(() -> parse(proto3(fields), hex), expected);
    }

    @Test
    void anUnsetProto2FieldIsNullWhateverItsDefault() {
        assertThat(parse(proto2("optional int32 a = 1 [default = 7];"), "")).hasToString("{a=null}");
    }

    @Test
    void aRequiredFieldMayComeInAnyPartButMustCome() {
        Format format = proto2("message N { required int32 x = 1; } optional N n = 1;");
        assertThat(parse(format, "0a00 0a020803")).hasToString("{n={x=3}}");
        assertBad(() -> parse(format, "0a00"), "n.x: expected INT NOT NULL");
    }

    @Test
    void recursionEndsAtTheGivenDepth() {
        Format format =
                proto3("M next = 1; map<int32, M> more = 2; int32 a = 3;").withOption("recursionDepth", "2");
        assertThat(parse(format, "0a021801")).hasToString("{next={a=1}, more={}, a=0}");
        assertBad(() -> parse(format, "0a020a00"), "next.next", "raise recursionDepth");
        assertBad(() -> parse(format, "0a021200"), "next.more", "raise recursionDepth");
    }

    @Test
    void nestingEndsAtMaxDepth() {
        Format format = proto3("message N { } N n = 1;").withOption("maxDepth", "1");
        assertBad(() -> parse(format, "0a00"), "n: ", "raise maxDepth");

        Value nested = Value.getDefaultInstance();
        for (int level = 0; level < 201; level++) {
            nested = Value.newBuilder()
                    .setListValue(ListValue.newBuilder().addValues(nested))
                    .build();
        }
        byte[] json = nested.toByteArray();
        assertBad(() -> Messages.of(Protobuf.format(Value.class)).parse(json), "at most 200 levels");
    }

    @Test
    void noMaxDepthOverflowsTheStack() {
        Format format = proto3("int32 a = 1;").withOption("maxDepth", "2000000000");
        assertBad(() -> parse(format, "13".repeat(1_000_000)), "at most 1000 levels");
    }

    @Test
    void aSmallMessageCannotStandForMillionsOfDefaults() {
        String wide = IntStream.rangeClosed(1, 2000)
                .mapToObj("optional int32 f%1$d = %1$d;"::formatted)
                .collect(Collectors.joining());
        Messages messages = Messages.of(proto3("message Wide { " + wide + " } repeated Wide rows = 1;"));
        assertBad(() -> messages.parse(bytes("0a00".repeat(500_000))), "rows[", "raise maxMessageBytes");
    }
}
