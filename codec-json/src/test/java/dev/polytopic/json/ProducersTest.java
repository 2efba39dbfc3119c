package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What real producers send. */
class ProducersTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            DATE          |                      | [2026,3,4]                      | "2026-03-04"
            TIMESTAMP_NTZ |                      | [2026,3,4,10,15]                | "2026-03-04T10:15:00"
            TIMESTAMP_NTZ | timestampUnit=millis | [2026,3,4,10,15,30,500000000]   | "2026-03-04T10:15:30.500"
            TIMESTAMP_NTZ | timestampUnit=millis | [2026,3,4,10,15,30,500]         | "2026-03-04T10:15:30.500"
            TIMESTAMP     | timeZone=Asia/Seoul  | [2026,3,4,10,15,30]             | "2026-03-04T01:15:30Z"
            DATE          | dateUnit=days        | 20516                           | "2026-03-04"
            a DATE, s STRING | nullValue.a=0000-00-00 | {"a":"0000-00-00","s":"0000-00-00"} | {"s":"0000-00-00"}
            s STRING, b BINARY, n INT | nullValue=NULL | {"s":"NULL","b":"NULL","n":"NULL"} | {}
            d DATE, n INT | nullValue=0          | {"d":0,"n":0}                   | {}
            MAP<STRING, STRING> | nullValue=-    | {"-":"-"}                       | {"-":null}
            STRING        | allowUnquotedControlChars=true | {"k\tl":"a\tb"}       | "{\\"k\\\\tl\\":\\"a\\\\tb\\"}"
            ARRAY<STRING> | allowBackslashEscapingAnyCharacter=true | ["\\$5\\é\\n"] | ["$5é\\n"]
            STRING        | extendedJson=true    | {"$oid":"01ab"}                 | "01ab"
            STRING        | extendedJson=true    | {"a":{"$oid":"01ab"},"b":1}     | "{\\"a\\":{\\"$oid\\":\\"01ab\\"},\\"b\\":1}"
            STRING        | extendedJson=true    | {}                              | "{}"
            STRING        | extendedJson=true    | {"$date":1500}                  | "1970-01-01T00:00:01.500Z"
            BIGINT        | extendedJson=true    | {"$date":1500}                  | 1500
            DATE          | extendedJson=true    | {"$date":"2026-03-04T00:00:00Z"} | "2026-03-04"
            TIMESTAMP     | extendedJson=true timestampUnit=seconds | {"$date":{"$numberLong":"-1500"}} | "1969-12-31T23:59:58.500Z"
            TIMESTAMP     | extendedJson=true timestampUnit=seconds | {"$numberLong":"1"} | "1970-01-01T00:00:01Z"
            ARRAY<DOUBLE> | extendedJson=true locale=de-DE | [{"$numberDouble":"1.234"},{"$numberDouble":"-Infinity"},{"$numberInt":"2"},3] | [1.234,"-Infinity",2.0,3.0]
            DECIMAL(6,2)  | extendedJson=true    | {"$numberDecimal":"19.99"}      | 19.99
            ARRAY<BINARY> | extendedJson=true    | [{"$binary":{"subType":"00","base64":"AQ=="}},{"$binary":"","$type":"00"}] | ["AQ==",""]
            id INT        | records=many         | {"id":1}{"id":2} null {'id':3}  | [{"id":1},{"id":2},null,{"id":3}]
            STRING        | records=many allowComments=true | 1 'a' /* c */ "b" [2] // d | ["1","a","b","[2]"]
            id INT        | records=many         | ~ ~                             | []
            id INT        | records=many         | {"schema":null,"payload":{"id":1}} {"payload":0,"id":2} | [{"id":1},{"id":2}]
            id INT        | records=many rescuedDataColumn=r | {"id":1} {"x":2} {"id":3} | [{"id":1},{"r":"{\\"x\\":2}"},{"id":3}]
            a VARIANT, b VARIANT | variant=native | {"a":"1","b":1}                | {"a":"\\"1\\"","b":"1"}
            a VARIANT     |                      | {"a":"1"}                       | {"a":"1"}
            ARRAY<TIMESTAMP> |                   | ["/Date(-1500)/","\\/Date(0+0530)\\/"] | ["1969-12-31T23:59:58.500Z","1970-01-01T00:00:00Z"]
            DATE          |                      | "/Date(1772578800000+0100)/"    | "2026-03-04"
            a DATE, b DATE | dateFormat=dd-MMM-yy twoDigitYearStart.a=1950 | {"a":"04-MAR-50","b":"04-MAR-50"} | {"a":"1950-03-04","b":"2050-03-04"}
            TIMESTAMP     | timestampFormat='yy'uuMMdd[-HHz] twoDigitYearStart=1970 | "yy700102-03UTC" | "1970-01-02T03:00:00Z"
            ARRAY<INTERVAL DAY TO SECOND> |      | ["1.5s","-1h30m","250ms","7µs","1999ns","1d 2h"] | ["PT1.5S","PT-1H-30M","PT0.25S","PT0.000007S","PT0.000001S","PT26H"]
            ARRAY<BINARY> | binaryFormat=hex     | ["01fF","\\\\x01","0x01",""]    | ["Af8=","AQ==","AQ==",""]
            MAP<BINARY, BINARY> | binaryFormat=hex | {"01":"00000000-0000-0000-0000-000000000001"} | {"AQ==":"AAAAAAAAAAAAAAAAAAAAAQ=="}
            BINARY        | binaryFormat=base64  | "4bf92f3577b34da6a3ce929d0e0e4737" | "4bf92f3577b34da6a3ce929d0e0e4737"
            BINARY        |                      | "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA" | "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"
            BINARY        | binaryFormat=hex extendedJson=true | {"$binary":"AQ=="} | "AQ=="
            user_id INT, a ARRAY<STRUCT<shipTo: INT>> | nameMatching=loose | {"UserID":1,"a":[{"ship-to":2}]} | {"user_id":1,"a":[{"shipTo":2}]}
            user_id INT, id INT | nameMatching=loose rescuedDataColumn=r | {"userId":1,"user_id":2,"_id":3} | {"user_id":2,"r":"{\\"userId\\":1,\\"_id\\":3}"}
            user_id INT NOT NULL |               | {"userId":1,"user_id":2}        | {"user_id":2}
            a STRUCT<b: STRUCT<c: INT, d: INT>, e: INT> | expandDottedNames=true | {"a.b.c":1,"a":{"b.d":2},"A.e":3} | {"a":{"b":{"c":1,"d":2},"e":3}}
            a STRUCT<b: INT>, `a.b` INT | expandDottedNames=true | {"a.b":1,"a.x":2} | {"a.b":1}
            m MAP<STRING, INT>, l ARRAY<STRUCT<a: STRUCT<b: INT>>> | expandDottedNames=true | {"m.x.y":1,"l":[{"a.b":1},{"a.b":2,"a":null}],"m":{"z":2}} | {"m":{"x.y":1,"z":2},"l":[{"a":{"b":1}},{"a":{"b":2}}]}
            a STRUCT<b: STRUCT<c: INT>> | expandDottedNames=true rescuedDataColumn=r | {"a.b":{"c":1,"x":2},"a.y":3} | {"a":{"b":{"c":1}},"r":"{\\"a.b\\":{\\"x\\":2},\\"a.y\\":3}"}
            a STRUCT<b: INT, s: INT> | expandDottedNames=true mask.a.s=null | {"a.b":1,"a.s":2,"a":{}} | {"a":{"b":1}}
            id INT        | records=many rescuedDataColumn=r | [{"id":1},null,{"x":2}] [] {"id":3} "[{\\"id\\":4}]" | [{"id":1},null,{"r":"{\\"x\\":2}"},{"id":3},{"id":4}]
            MAP<STRING, INT> | records=many      | [{"a":1},{}] [["b",2]]          | [{"a":1},{},{"b":2}]
            INT           | records=many         | [1,2] 3                         | [1,2,3]
            ARRAY<INT>    | records=many         | [1,2] [3]                       | [[1,2],[3]]
            a INT, b STRUCT<c: INT> | structsAsArrays=true records=many | [1,[2],3] [4] {"a":5} | [{"a":1,"b":{"c":2}},{"a":4},{"a":5}]
            a STRING, b STRING | structsAsArrays=true records=many | [["a","b"],["c"]] [] [{"b":"d"}] ["e"] | [{"a":"a","b":"b"},{"a":"c"},{"b":"d"},{"a":"e"}]
            a ARRAY<INT>, b INT | structsAsArrays=true records=many | [[1],2] | [{"a":[1],"b":2}]
            a DATE, b INT | structsAsArrays=true records=many | [[2026,3,4],2] | [{"a":"2026-03-04","b":2}]
            a VARIANT, b INT | structsAsArrays=true records=many variant=native | [[1],2] | [{"a":"[1]","b":2}]
            ARRAY<INTERVAL DAY TO SECOND> |      | ["01:02:03","-1.02:00:00.5000000","100:00:00"] | ["PT1H2M3S","PT-26H-0.5S","PT100H"]
            id INT        | records=many         | ["",{"id":1}] ["{\\"id\\":2}"] | [null,{"id":1},{"id":2}]
            a STRUCT<b_c: INT NOT NULL> | expandDottedNames=true | {"a.bC":1,"a.b_c":2} | {"a":{"b_c":2}}
            id INT        | payloadEncoding=base64 | "eyJpZCI6MX0"                 | {"id":1}
            """)
    void reads(String schema, String options, String json, String expected) {
        Reading reading = new Reading(Reading.format(schema, options));

        assertThat(List.of(reading.of(json), reading.of(json))).containsOnly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a TIMESTAMP_NTZ |                   | {"a":[2026,3,4,10,15,30,500]}  | set timestampUnit.a to millis or nanos
            DATE            |                   | [2026,2,30]                    | expected DATE, found [2026, 2, 30]
            DATE            |                   | [10,11,12]                     | expected DATE, found [10, 11, 12]
            DATE            |                   | [2026,3,4.5]                   | expected DATE, found an array
            DATE            |                   | 20516                          | set dateUnit
            DATE            |                   | "0000-00-00"                   | set nullValue
            BIGINT          |                   | {"$numberLong":"5"}            | set extendedJson
            BINARY          |                   | {"$binary":"AQ=="}             | set extendedJson
            DATE            |                   | {"$date":0}                    | set extendedJson
            DATE            | extendedJson=true | {"$date":1}                    | its time of day would be lost
            INT             | extendedJson=true | {"$numberLong":"5","x":1}      | expected nothing beside $numberLong
            INT             | extendedJson=true | {"$binary":"1234"}             | expected INT, found a wrapped BINARY
            s STRING        |                   | {"s":"a\tb"}                   | set allowUnquotedControlChars
            s STRING        |                   | {"x":"a\tb"}                   | set allowUnquotedControlChars
            STRING          | records=many      | "a\tb"                         | set allowUnquotedControlChars
            s STRING        |                   | {"s":"\\$"}                    | set allowBackslashEscapingAnyCharacter
            s STRING        |                   | {"x":"\\$"}                    | set allowBackslashEscapingAnyCharacter
            id INT          |                   | {"id":1} {"id":2}              | set records to many
            id INT          | records=many      | {"id":1} {"id":"x"}            | [1].id: expected INT
            id INT          | records=many      | {"id":1} {"id":                | malformed [1].id
            id INT          | records=many      | {"id":1},{"id":2}              | malformed [1]
            TIMESTAMP_NTZ   |                   | "/Date(0)/"                    | declare a TIMESTAMP
            INTERVAL DAY TO SECOND |            | "1s1h"                         | with units, such as 1.5s
            INTERVAL DAY TO SECOND |            | "999999999999999d"             | out of range
            BINARY          |                   | "\\\\x01"                      | set binaryFormat to hex
            BINARY          |                   | "0x52908400098527886E0F7030069857D2E4169EE7" | set binaryFormat to hex
            BINARY          |                   | "123e4567-e89b-12d3-a456-426614174000" | set binaryFormat to hex
            BINARY          | binaryFormat=hex  | "abc"                          | expected BINARY as hex
            user_id INT NOT NULL |              | {"userId":1}                   | set nameMatching to loose
            user_id INT     | unknownFields=fail | {"userId":1}                  | set nameMatching to loose
            user_id INT     | nameMatching=loose | {"userId":1,"user-id":2}      | expected each name once
            a STRUCT<b: INT> NOT NULL |         | {"a.b":1}                      | set expandDottedNames to true
            a STRUCT<b: INT> | expandDottedNames=true | {"a.b":1,"a":{"b":2}}    | a.b: expected each name once
            a STRUCT<b: INT> | expandDottedNames=true unknownFields=fail | {"a.x":1} | a.x: expected only the schema's fields
            id INT          |                   | [{"id":1}]                     | set records to many
            a_b INT NOT NULL | expandDottedNames=true | {"aB":1}                 | a_b: expected INT NOT NULL, found no value; if that is another spelling
            a STRUCT<b_c: INT NOT NULL, d: INT> | expandDottedNames=true | {"a.bC":1,"a.d":2} | a.b_c: expected INT NOT NULL, found no value; if that is another spelling
            a_b STRUCT<c: INT> NOT NULL | expandDottedNames=true | {"aB.c":1}    | set nameMatching to loose
            a STRUCT<b_c: INT> | expandDottedNames=true unknownFields=fail | {"a.bC":1} | set nameMatching to loose
            a_b STRUCT<c: INT> NOT NULL | nameMatching=loose | {"aB.c":1}        | set expandDottedNames to true
            id INT          | records=many      | [7] [8]                        | set structsAsArrays to true
            name STRING     | records=many      | ["ada"]                        | set structsAsArrays to true
            id INT          | structsAsArrays=true | [[7],[8]]                   | set records to many
            INTERVAL DAY TO SECOND |            | "10:15"                        | with units, such as 1.5s
            id INT          |                   | [1]                            | set structsAsArrays to true
            id INT          | records=many      | [{"id":1},{"id":"x"}]          | [1].id: expected INT
            id INT          | structsAsArrays=true unknownFields=fail | [1,2]    | [1]: expected only the schema's fields
            id INT          |                   | eyJpZCI6MX0=                   | set payloadEncoding to base64
            id INT          | payloadEncoding=base64 | {"id":1}                  | check the option payloadEncoding
            id INT          |                   | {"id":{"int":1}}               | set jsonEncoding to true
            a ARRAY<INT>    |                   | {"a":{"array":[1]}}            | set jsonEncoding to true
            a STRUCT<b: INT> |                  | {"a":{"app.Place":{"b":1}}}    | set jsonEncoding to true
            a STRUCT<b: INT> | expandDottedNames=true | {"a":{"app.Place":{"b":1}}} | set jsonEncoding to true
            """)
    void refuses(String schema, String options, String json, String error) {
        assertThat(new Reading(Reading.format(schema, options)).of(json)).contains(error);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            after STRUCT<d: DATE, t: TIMESTAMP, p: DECIMAL(10,2)>, ts TIMESTAMP | dateUnit=days decimalFormat=base64 timestampUnit=millis timestampUnit.after.t=micros | {"after":{"d":20516,"t":1772619330500001,"p":"B88="},"ts":1772619331000}
            a VARIANT, b ARRAY<VARIANT> | variant=native | {"a":"12","b":[12,{"x":[true]},"[]",null]}
            a BINARY, b BINARY, d DATE | binaryFormat.a=hex dateFormat=dd.MM.yy twoDigitYearStart=1950 | {"a":"01ff","b":"Af8=","d":"04.03.85"}
            a INT, b STRUCT<c: INT>, d INT | structsAsArrays=true rescuedDataColumn=r | [1,[2,"x"],null,{"y":3}]
            id INT | payloadEncoding=base64 | eyJpZCI6MX0=
            """)
    void writesAsItReads(String schema, String options, String json) {
        Messages messages = Messages.of(Reading.format(schema, options));

        assertThat(messages.serialize(messages.parse(json.getBytes(UTF_8))))
                .asString(UTF_8)
                .isEqualTo(json);
    }

    @Test
    void manyRecordsAreWrittenAsLines() {
        assertThat(Messages.of(Reading.format("id INT", "records=many")).serialize(List.of(Map.of("id", 1), Map.of())))
                .asString(UTF_8)
                .isEqualTo("{\"id\":1}\n{}\n");
    }

    @Test
    void inferenceFollowsTheOptions() {
        Format format = Json.format().withOptions(Map.of("records", "many", "extendedJson", "true"));
        byte[] lines = "{'at':{'$date':1},'n':{'$numberInt':'1'}}\n{'n':2.5,'id':{'$oid':'01'}}".getBytes(UTF_8);

        assertThat(BoundFormat.infer(format, List.of(lines)))
                .isEqualTo(Type.parse("at TIMESTAMP, n DOUBLE, id STRING"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"records=one", "records=many"})
    void zeroBytesAfterTheTextAreDropped(String options) {
        Reading reading = new Reading(Reading.format("id INT", options));
        assertThat(List.of(reading.of("{\"id\":1}\n\0\0"), reading.of("{\"schema\":null,\"payload\":{\"id\":1}}\0")))
                .containsOnly(reading.of("{\"id\":1}"));
        assertThat(reading.of("\0\0")).startsWith("malformed");
    }

    @Test
    void inferenceMergesTheSpellingsOfAField() {
        Format format = Json.format().withOptions(Map.of("nameMatching", "loose", "expandDottedNames", "true"));
        List<byte[]> samples = List.of(
                "{'a.userId':1,'n':1,'n.b':2}".getBytes(UTF_8), "{'a':{'user_id':1.5,'c.d':true}}".getBytes(UTF_8));
        assertThat(BoundFormat.infer(format, samples))
                .isEqualTo(Type.parse("a STRUCT<userId: DOUBLE, c: STRUCT<d: BOOLEAN>>, n BIGINT, `n.b` BIGINT"));
    }

    @Test
    void aZeroByteAfterBase64IsDropped() {
        assertThat(new Reading(Reading.format("id INT", "payloadEncoding=base64")).of("eyJpZCI6MX0=\0"))
                .isEqualTo("{\"id\":1}");
    }

    @Test
    void base64LiesAroundTheCompression() {
        byte[] message = Messages.of(Reading.format("id INT", "payloadEncoding=base64 payloadCompression=gzip"))
                .serialize(Map.of("id", 1));
        assertThat(message).asString(UTF_8).startsWith("H4sI");
        assertThat(new Reading(Reading.format("id INT", "payloadEncoding=base64 payloadCompression=gzip")).of(message))
                .isEqualTo("{\"id\":1}");
        assertThat(new Reading(Reading.format("id INT", "payloadCompression=gzip")).of(message))
                .contains("set payloadEncoding");
        assertThat(new Reading(Reading.format("id INT", "payloadEncoding=base64")).of(message))
                .contains("set payloadCompression");
        assertThat(new Reading(Json.format("id INT")).of("anyword1"))
                .startsWith("malformed")
                .doesNotContain("payloadEncoding");
    }

    @Test
    void javasSerializationIsNamed() {
        assertThat(new Reading(Json.format("id INT")).of(HexFormat.of().parseHex("aced00057400027b7d")))
                .contains("Java's serialization");
    }

    @Test
    void aYearOutsideTheHundredIsNotWritten() {
        assertThatThrownBy(() -> Messages.of(Reading.format("DATE", "dateFormat=dd.MM.yy"))
                        .serialize(LocalDate.of(1985, 3, 4)))
                .hasMessageContaining("set twoDigitYearStart");
    }
}
