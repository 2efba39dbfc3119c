package dev.polytopic.xml;

import static dev.polytopic.xml.Examples.fault;
import static dev.polytopic.xml.Examples.parse;
import static dev.polytopic.xml.Examples.rewrite;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.format.Format;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What real producers send. */
class XmlProducersTest {
    private static final String INSTANCE = "'http://www.w3.org/2001/XMLSchema-instance'";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            _id INT, name STRING | <hr:W hr:id="7"><!-- c --><hr:name>Ada</hr:name></hr:W> | {_id=7, name=Ada}
            a STRING, `x:a` STRING | <r><y:a>1</y:a><x:a>2</x:a></r> | {a=1, x:a=2}
            a STRING, b STRING, `_xsi:type` STRING | <r xsi:type="T"><a xsi:nil="true"/><b i:nil="true"/></r> | {a=null, b=null, _xsi:type=T}
            a ARRAY<INT>, _xmlns STRING | <r xmlns="u" xmlns:x="v"><x:a>1</x:a><y:a xmlns:y="v">2</y:a></r> | {a=[1, 2], _xmlns=u}
            a STRING | <r><a><x:b y:c="1"/></a></r> | {a=<x:b y:c="1"></x:b>}
            """)
    void aFragmentNeedsNoDeclarations(String schema, String message, String value) {
        assertThat(parse(Xml.format(schema).withOption("allowUndeclaredPrefixes", "true"), message))
                .isEqualTo(value);
    }

    @Test
    void fragmentsMayFollowEachOtherAndLeaveDataToRescue() {
        Format format = Xml.format("a INT")
                .withOptions(Map.of("allowUndeclaredPrefixes", "true", "records", "many", "rescuedDataColumn", "r"));
        assertThat(parse(format, "<x:r><x:a>1</x:a></x:r><x:r><x:a>2</x:a><x:b>3</x:b></x:r>"))
                .isEqualTo("[{a=1, r=null}, {a=2, r={\"b\":\"3\"}}]");
    }

    @Test
    void anUndeclaredPrefixNamesItsOption() {
        assertThat(List.of(fault("a INT", "<x:r/>"), fault("a INT", "<r><a x:b='1'/></r>")))
                .allMatch(error -> error.contains("set allowUndeclaredPrefixes to true"));
    }

    @Test
    void xsiTypeHasAnyPrefix() {
        Format format = Xml.format("v STRUCT<`_xsi:type`: STRING, _type: STRING>");
        assertThat(rewrite(format, "<r xmlns:i=" + INSTANCE + "><v i:type='Gauge' type='own'/></r>"))
                .isEqualTo("<ROW><v " + Examples.XSI + " xsi:type=\"Gauge\" type=\"own\"></v></ROW>");
    }

    @Test
    void anElementMayHoldJson() {
        assertThat(parse("a ARRAY<STRUCT<b: INT>>", "<r><a>{\"b\":1}</a><a><b>2</b></a></r>"))
                .isEqualTo("{a=[{b=1}, {b=2}]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a ARRAY<INT>              | <r><a>1</a><a> [2,null] </a><a>3</a></r>  | {a=[1, 2, null, 3]}
            a ARRAY<INT>              | <r><a>[]</a></r>                          | {a=[]}
            a ARRAY<STRUCT<b: INT>>   | <r><a>[{"b":1},{"b":2}]</a></r>           | {a=[{b=1}, {b=2}]}
            a ARRAY<MAP<STRING, INT>> | <r><a>[{"b":1}]</a><a>{"c":2}</a><a/></r> | {a=[{b=1}, {c=2}, {}]}
            m MAP<STRING, INT>        | <r><m><![CDATA[{"x":1}]]></m></r>         | {m={x=1}}
            m MAP<STRING, ARRAY<INT>> | <r><m><x>[1,2]</x></m></r>                | {m={x=[1, 2]}}
            _a STRUCT<b: INT>, _c ARRAY<STRING> | <r a='{"b":1}' c='["x"]'/>      | {_a={b=1}, _c=[x]}
            a ARRAY<STRING>, m MAP<STRING, STRING> | <r><a>[1]</a><m>{}</m></r>   | {a=[[1]], m={_VALUE={}}}
            """)
    void textThatNoStringTakesMayBeJsonOfAnyKind(String schema, String message, String value) {
        assertThat(parse(schema, message)).isEqualTo(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a ARRAY<MAP<STRING, STRING>> |                | <a>[]</a><a>[draft] hi</a>       | {a=[{_VALUE=[]}, {_VALUE=[draft] hi}]}
            a ARRAY<DATE>                | '['yyyyMMdd']' | <a>[20001010]</a>                | {a=[2000-10-10]}
            a MAP<STRING, ARRAY<DATE>>   | '['yyyyMMdd']' | <a><k> [20001010]</k></a>        | {a={k=[2000-10-10]}}
            a ARRAY<MAP<STRING, DATE>>   | '['yyyyMMdd']' | <a>[20001010]</a>                | {a=[{_VALUE=2000-10-10}]}
            a MAP<STRING, DATE>          | '{'yyyyMMdd'}' | <a>{20001010}</a>                | {a={_VALUE=2000-10-10}}
            a ARRAY<DATE>                | '['yyyyMMdd']' | <a>["[20001010]"]</a>            | {a=[2000-10-10]}
            """)
    void textThatAScalarTakesIsNoJson(String schema, String pattern, String content, String value) {
        Format format =
                pattern == null ? Xml.format(schema) : Xml.format(schema).withOption("dateFormat", pattern);

        assertThat(parse(format, "<r>" + content + "</r>")).isEqualTo(value);
    }

    @Test
    void brokenJsonIsBad() {
        assertThat(fault("a ARRAY<INT>", "<r><a>[1,</a></r>")).contains("inside that string");
        assertThat(fault("a ARRAY<INT>", "<r><a>[1] 2</a></r>")).contains("one JSON value");
    }

    @Test
    void aDottedElementIsNotExpandedAndSaysSo() {
        Format format = Xml.format("a STRUCT<b: INT>, `c.d` INT").withOption("expandDottedNames", "true");

        assertThat(fault(format, "<r><a.b>1</a.b></r>")).contains("declare that whole name");
        assertThat(parse(format, "<r><c.d>1</c.d><e.f/></r>")).isEqualTo("{a=null, c.d=1}");
    }

    @Test
    void namesMatchLoosely() {
        Format format = Xml.format("_order_id INT, ship_to STRING").withOption("nameMatching", "loose");
        assertThat(parse(format, "<r orderId='7'><Ship-To>Oslo</Ship-To></r>"))
                .isEqualTo("{_order_id=7, ship_to=Oslo}");
    }

    @Test
    void aMissingFieldInAnotherSpellingNamesItsOption() {
        assertThat(List.of(
                        fault("ship_to STRING NOT NULL", "<r><shipTo>Oslo</shipTo></r>"),
                        fault("_order_id INT NOT NULL", "<r orderId='7'/>")))
                .allMatch(error -> error.contains("set nameMatching to loose"));
        assertThat(fault("ship_to STRING NOT NULL", "<r><city>Oslo</city></r>")).doesNotContain("nameMatching");
        assertThat(parse("a_b INT NOT NULL", "<r><aB>1</aB><a_b>2</a_b></r>")).isEqualTo("{a_b=2}");
    }

    @Test
    void aZeroByteMayFollow() {
        assertThat(parse("a INT", "<r><a>1</a></r>\0")).isEqualTo("{a=1}");
    }
}
