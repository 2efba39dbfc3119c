package dev.polytopic.xml;

import static dev.polytopic.xml.Examples.XSI;
import static dev.polytopic.xml.Examples.fault;
import static dev.polytopic.xml.Examples.parse;
import static dev.polytopic.xml.Examples.rewrite;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.internal.JavaValueReader;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XmlRescuedDataTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a INT                  | <ROW><a>1</a></ROW>                                       |
            a INT                  | <ROW v="2"><a>1</a><b>x</b><b></b><c d="&lt;">3</c></ROW> | {"_v":"2","b":["x",""],"c":{"_d":"<","_VALUE":"3"}}
            a INT                  | <ROW><a unit="kg">1</a>note</ROW>                         | {"a":{"_unit":"kg"},"_VALUE":"note"}
            a INT                  | <ROW><a>1</a><A>2</A><?empty-array e?></ROW>              | {"e":[],"A":"2"}
            a ARRAY<STRUCT<n:INT>> | <ROW><a><n>1</n></a><a><n>2</n><x>y</x></a></ROW>         | {"a":[{},{"x":"y"}]}
            a ARRAY<ARRAY<INT>>    | <ROW><a><item>1</item><item k="v">2</item></a></ROW>      | {"a":[{"item":[{},{"_k":"v"}]}]}
            m MAP<STRING, INT>     | <ROW><m z="0"><k u="g">1</k></m></ROW>                    | {"m":{"k":{"_u":"g"}}}
            a INT                  | <ROW xmlns:p="u" p:b="1"><c xmlns="w"><d>2</d></c></ROW>  | {"_xmlns:p":"u","_p:b":"1","c":{"d":"2","_xmlns":"w"}}
            a STRING               | <ROW><a>1</a><b xml:lang="it"> </b></ROW>                 | {"b":{"_xml:lang":"it","_VALUE":" "}}
            """)
    void keepsWhatTheSchemaLacksAndPutsItBack(String schema, String message, String rescued) {
        Format format = rescuing(schema);

        assertThat(parse(format, message)).endsWith(", rest=" + rescued + "}");
        assertThat(rewrite(format, message).replace("<![CDATA[]]>", "").replace("<?empty-array e?>", ""))
                .isEqualTo(message.replace("<?empty-array e?>", ""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            s STRUCT<a: INT>              | <r><s>{"a":1}</s></r>                              |
            m MAP<STRING, STRUCT<a: INT>> | <r><m>{"k":{"a":1}}</m></r>                        |
            m MAP<STRING, STRUCT<a: INT>> | <r><m>{"k":{"a":1,"b":1.10}}</m></r>               | {"m":{"k":{"b":"1.10"}}}
            s STRUCT<a: INT>              | <r><s>{"A":1,"b":[true,null]}</s></r>              | {"s":{"b":["true",null]}}
            s STRUCT<a: INT>              | <r><s v="2">{"a":1}</s></r>                        | {"s":{"_v":"2"}}
            _meta STRUCT<a: INT>          | <r meta='{"a":1,"b":2}'/>                          | {"_meta":{"b":"2"}}
            _c ARRAY<STRUCT<a: INT>>      | <r c='[{"a":1},{"b":2}]'/>                         | {"_c":[{},{"b":"2"}]}
            s ARRAY<STRUCT<a: INT>>       | <r><s>[{"a":1},{"a":2}]</s><s>{"b":3}</s></r>      | {"s":[{},{},{"b":"3"}]}
            s ARRAY<INT>                  | <r><s>[1,2]</s><s u="g">3</s></r>                  | {"s":[{},{},{"_u":"g"}]}
            s STRUCT<t: ARRAY<ARRAY<STRUCT<a: INT>>>> | <r><s>{"t":[[{"a":1,"b":2}]]}</s></r>  | {"s":{"t":[{"item":[{"b":"2"}]}]}}
            s STRUCT<_a: INT>             | <r><s>{"_a":1}</s></r>                             | {"s":{"_VALUE":"{\\"_a\\":1}"}}
            """)
    void ofJsonOnlyTheUndeclaredMembersAreKept(String schema, String message, String rescued) {
        Format format = rescuing(schema);

        assertThat(parse(format, message)).endsWith(", rest=" + rescued + "}");
        assertThat(parse(format, rewrite(format, message))).isEqualTo(parse(format, message));
    }

    @Test
    void anEmptyListHasNoPlaceForAttributes() {
        assertThat(fault(rescuing("a ARRAY<INT>"), "<r><a u='g'>[]</a></r>")).contains("an empty list");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            STRUCT<`prénom`: STRING>              | <user>{"pr\\u00e9nom":"Zoe","b":1}</user>       | {"user":{"b":"1"}}
            ARRAY<STRUCT<`prénom`: STRING>>       | <user>[{"pr\\u00e9nom":"Zoe"}]</user>           |
            MAP<STRING, STRUCT<`prénom`: STRING>> | <user>{"k":{"pr\\u00e9nom":"Zoe"}}</user>       |
            STRUCT<`prénom`: STRING>              | <old>{"pr\\u00e9nom":"Zoe"}</old><b>1</b>       | {"b":"1"}
            STRUCT<`prénom`: STRING>              | <old><![CDATA[<a>pr&#233;nom=Zoe</a>]]></old>   |
            STRUCT<`prénom`: STRING>              | <old><![CDATA[<a>pr&#xE9;nom=Zoe</a>]]></old>   |
            """)
    void anEscapeInItsNameDoesNotRescueAMaskedField(String type, String content, String rescued) {
        Format format = rescuing("user " + type).withOption("mask.user.prénom", "null");

        assertThat(parse(format, "<r>" + content + "</r>"))
                .doesNotContain("Zoe")
                .endsWith(", rest=" + rescued + "}");
    }

    @Test
    void nilAndIndentationAreNoData() {
        Format format = rescuing("a ARRAY<INT>");
        String message =
                "<r " + XSI + " xsi:schemaLocation='x'>\n <a u='g' xsi:nil='true'/>\n <b xsi:nil='true'/>\n</r>";

        assertThat(parse(format, message)).isEqualTo("{a=[null], rest={\"b\":null,\"a\":[{\"_u\":\"g\"}]}}");
        assertThat(rewrite(format, message)).contains("xsi:nil=\"true\" u=\"g\"/>");
    }

    @Test
    void withoutASchemaTheColumnIsNoElement() {
        Type columns = Type.parse("rest STRING, a INT");
        BoundFormat format = BoundFormat.of(
                Xml.format().withOption("rescuedDataColumn", "rest"), BindingPurpose.SERIALIZING.from(columns));

        assertThat(format.newSerializer()
                        .serialize(JavaValueReader.of(format.type(), Map.of("a", 1, "rest", "{\"b\": 1.10}"))))
                .asString(UTF_8)
                .isEqualTo("<ROW><a>1</a><b>1.10</b></ROW>");
    }

    @Test
    void eachRecordHasItsOwn() {
        Format format = rescuing("a INT").withOptions(Map.of("records", "many", "rowTag", "i"));
        String message = "<ROWS><i><b>1</b></i><i></i><i><c>2</c></i></ROWS>";

        assertThat(parse(format, message))
                .isEqualTo("[{a=null, rest={\"b\":\"1\"}}, {a=null, rest=null}, {a=null, rest={\"c\":\"2\"}}]");
        assertThat(rewrite(format, message)).isEqualTo(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            [1]                | rest: expected a JSON object
            {"b":              | rest: expected well-formed JSON
            {"a":"2"}          | a: expected one value
            {"a":[{},{}]}      | a: expected rescued data for at most 1 elements
            {"_id":"2"}        | _id: expected each attribute once
            {"_p:x":"2"}       | _p:x: expected the namespace of this prefix
            {"b><c":"2"}       | b><c: expected an XML name
            {"b":"\\u0000"}    | b: expected text that XML can hold
            """)
    void refusesRescuedDataThatWouldBreakTheDocument(String rescued, String start) {
        assertThatThrownBy(() ->
                        Messages.of(rescuing("_id INT, a INT")).serialize(Map.of("_id", 1, "a", 1, "rest", rescued)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageStartingWith(start);
    }

    private static Format rescuing(String schema) {
        return Xml.format(schema).withOption("rescuedDataColumn", "rest");
    }
}
