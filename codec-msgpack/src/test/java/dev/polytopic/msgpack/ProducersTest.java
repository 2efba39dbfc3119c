package dev.polytopic.msgpack;

import static dev.polytopic.msgpack.MessagePackTest.bytes;
import static dev.polytopic.msgpack.MessagePackTest.format;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.message.Messages;
import dev.polytopic.value.BadMessageException;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What MessagePack's usual producers send. */
class ProducersTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id INT, a ARRAY<STRUCT<s: STRING>> | structsAsArrays=true | 92 07 92 91a161 91c0 | {id=7, a=[{s=a}, {s=null}]}
            t TIMESTAMP, m MAP<STRING, INT> | structsAsArrays=true fluentEventTime=true records=many | 92 d700ffffffff1dcd6500 80 92c0c0 | [{t=2106-02-07T06:28:15.500Z, m={}}, {t=null, m=null}]
            a INT | structsAsArrays=true rescuedDataColumn=r | 92 01 a178 | {a=1, r={"1":"x"}}
            """)
    void writesAsItReads(String schema, String options, String hex, String value) {
        Messages messages = Messages.of(format(schema, options));
        assertThat(messages.parse(bytes(hex))).hasToString(value);
        assertThat(messages.serialize(messages.parse(bytes(hex)))).isEqualTo(bytes(hex));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a STRUCT<b: INT> | rescuedDataColumn=r | 81a161 ad7b2262223a312c2278223a327d | {a={b=1}, r={"a":{"x":2}}}
            a INT | records=many rescuedDataColumn=r | 92 81a17801 81a16102 90 81a17803 | [{a=null, r={"x":1}}, {a=2, r=null}, {a=null, r={"x":3}}]
            MAP<STRING, INT> | records=many | 92 81a16101 80 91 92a16202 9180 | [{a=1}, {}, {b=2}, {}]
            a STRING, b INT | structsAsArrays=true records=many | 92 92a17801 92a17902 90 92a17a03 | [{a=x, b=1}, {a=y, b=2}, {a=z, b=3}]
            a INT | structsAsArrays=true records=many rescuedDataColumn=r | 92 920102 9103 91 920405 | [{a=1, r={"1":2}}, {a=3, r=null}, {a=4, r={"1":5}}]
            a_b STRUCT<c: BIGINT> | nameMatching=loose expandDottedNames=true | 81 a461422e63 01 | {a_b={c=1}}
            """)
    void reads(String schema, String options, String hex, String value) {
        assertThat(Messages.of(format(schema, options)).parse(bytes(hex))).hasToString(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id INT           |                      | 9107                 | set structsAsArrays to true
            id INT           |                      | 9180                 | set records to many
            id INT           | expandDottedNames=true | 810007             | the integer key 0
            id INT           | records=many         | 9280                 | the end of the message
            TIMESTAMP        |                      | d70069a806421dcd6500 | set fluentEventTime to true
            TIMESTAMP        | fluentEventTime=true | d70069a80642ffffffff | an EventTime of 4294967295 nanoseconds
            a STRUCT<b: INT> |                      | 81a161 a27b62        | inside that string, expected JSON
            """)
    void refuses(String schema, String options, String hex, String error) {
        assertThatThrownBy(() -> Messages.of(format(schema, options)).parse(bytes(hex)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining(error);
    }

    @Test
    void anEventTimeIsNeverBefore1970() {
        assertThatThrownBy(() ->
                        Messages.of(format("TIMESTAMP", "fluentEventTime=true")).serialize(Instant.ofEpochSecond(-1)))
                .hasMessageContaining("from 1970 to 2106");
    }
}
