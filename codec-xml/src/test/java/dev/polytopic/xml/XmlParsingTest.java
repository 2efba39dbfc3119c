package dev.polytopic.xml;

import static dev.polytopic.xml.Examples.XSI;
import static dev.polytopic.xml.Examples.fault;
import static dev.polytopic.xml.Examples.parse;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XmlParsingTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            _id INT, w STRUCT<_u: STRING, _VALUE: INT> | <r id=' 4'><w u='kg'> 2 </w></r>    | {_id=4, w={_u=kg, _VALUE=2}}
            a ARRAY<INT>, b INT                 | <r><a>1</a><b>2</b><x><a>9</a></x><a>3</a></r> | {a=[1, 3], b=2}
            a ARRAY<INT>, b ARRAY<INT> NOT NULL | <r/>                                       | {a=null, b=[]}
            a STRING, b INT, c STRUCT<d: INT>   | <r><a/><b/><c/></r>                        | {a=, b=null, c={d=null}}
            a STRING                            | <r><a> x<?p?>&lt;<![CDATA[&]]> </a></r>    | {a= x<& }
            a STRING                    | <r><a>1&lt;<b c='"'>2<br/></b>3</a></r> | {a=1&lt;<b c="&quot;">2<br></br></b>3}
            _VALUE STRING, b INT                | <r>x<b>1</b> <c/>y</r>                     | {_VALUE=xy, b=1}
            _VALUE ARRAY<INT>, b INT            | <r>1<b>2</b>3</r>                          | {_VALUE=[1, 3], b=2}
            _VALUE STRING                       | <r value='x'/>                             | {_VALUE=null}
            name INT, _id INT                   | <r ID='1'><NAME>2</NAME></r>               | {name=2, _id=1}
            a INT, b INT                        | <r><A>9</A><a>1</a><b>2</b><B>9</B></r>    | {a=1, b=2}
            _id INT                             | <r><_id>1</_id></r>                        | {_id=1}
            a INT, _b INT, _xmlns STRING        | <r xmlns='u' xmlns:p='v' p:b='2'><p:a>1</p:a></r> | {a=1, _b=2, _xmlns=u}
            a INT, `p:a` INT                    | <r xmlns:p='v'><p:a>2</p:a><a>1</a></r>    | {a=1, p:a=2}
            MAP<STRING, INT>                    | <r k='1'><a>2</a>3</r>                     | {_k=1, a=2, _VALUE=3}
            MAP<STRING, ARRAY<INT>>             | <r><a>1</a><a>2</a><b>3</b></r>            | {a=[1, 2], b=[3]}
            a ARRAY<ARRAY<INT>>                 | <r><a><i>1</i><i>2</i></a><a/></r>         | {a=[[1, 2], []]}
            ARRAY<INT>                          | <r> <i>1</i> <i>2</i> </r>                 | [1, 2]
            DATE                                | <!DOCTYPE r SYSTEM 'absent.dtd'><r>2026-3-4</r> | 2026-03-04
            """)
    void mapsDocumentsToValues(String schema, String message, String value) {
        assertThat(parse(schema, message)).isEqualTo(value);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a ARRAY<STRUCT<_n: INT>> | <r><a n='1'/><a n='x'/></r>       | a[1]._n: expected INT, found "x"
            a INT                    | <r><a/><a>2</a></r>               | a: expected one value
            a INT                    | <r><a>1<b/></a></r>               | a: expected INT, found the element "b"
            a STRUCT<b: INT>         | <r><a>1</a></r>                   | a: expected STRUCT, found the text "1"
            _VALUE INT               | <r>1<b/>2</r>                     | _VALUE: expected INT, found 2 pieces
            _a ARRAY<INT>            | <r a='1'/>                        | _a: expected ARRAY, found an attribute
            a INT NOT NULL           | <r/>                              | a: expected INT NOT NULL
            ab INT, AB INT           | <r><Ab>1</Ab></r>                 | expected a name that fits one field
            a ARRAY<INT>             | <r><a>1</a><a xmlns='u'>2</a></r> | a: expected this name in one namespace
            _a INT                   | <r xmlns:p='u' a='1' p:a='2'/>    | _a: expected this name in one namespace
            MAP<STRING, INT>         | <r><a>1</a><a>2</a></r>           | ["a"]: expected one value
            MAP<STRING, ARRAY<INT>>  | <r><a/><b/><a/></r>               | ["a"]: expected a key's elements side by side
            ARRAY<INT>               | <r><a>1</a><b>2</b></r>           | expected elements of one name
            a INT                    | <r><a>1</b></r>                   | a: expected well-formed XML, found at line 1
            a INT                    | <r/><r/>                          | expected well-formed XML
            a INT                    | <r/>x                             | expected well-formed XML
            a INT                    | ~~                                | expected well-formed XML
            """)
    void namesWhereAFaultIs(String schema, String message, String start) {
        assertThat(fault(schema, message)).startsWith(start);
    }

    @Test
    void nilIsNullButKeepsAttributes() {
        String schema = "a ARRAY<STRING>, s STRUCT<_u: STRING, _VALUE: INT>, t STRUCT<_u: STRING>";
        assertThat(parse(schema, "<r " + XSI + "><a xsi:nil='1'/><s u='kg' xsi:nil='true'/><t xsi:nil='true'/></r>"))
                .isEqualTo("{a=[null], s={_u=kg, _VALUE=null}, t=null}");
        assertThat(fault(schema, "<r " + XSI + "><a xsi:nil='true'>x</a></r>")).startsWith("a[0]: expected an empty");
    }

    @Test
    void optionsRenameThePartsAndSpellNull() {
        Format format = Xml.format("`@a` INT, b INT, s STRUCT<c: INT>, text STRING")
                .withOptions(Map.of("attributePrefix", "@", "valueTag", "text", "nullValue", "NA"));
        assertThat(parse(format, "<r a='1'><b> NA </b><s>NA</s>x</r>")).isEqualTo("{@a=1, b=null, s=null, text=x}");
    }

    @Test
    void rowTagPicksElementsAtAnyDepth() {
        Format one = Xml.format("n INT").withOption("rowTag", "row");
        Format many = one.withSchema("ARRAY<STRUCT<n: INT>>");
        String two = "<e><head><n>9</n></head><row><n>1</n></row><b><row><n>2</n></row></b></e>";
        assertThat(parse(one, "<e:e xmlns:e='u'><e:row><n>1</n></e:row></e:e>")).isEqualTo("{n=1}");
        assertThat(parse(many, two)).isEqualTo("[{n=1}, {n=2}]");
        assertThat(parse(many, "<e/>")).isEqualTo("[]");
        assertThat(fault(one, two)).contains("a second", "ARRAY");
        assertThat(fault(one, "<e/>")).contains("rowTag");
        assertThat(fault(many, "<e><line/></e>")).contains("rowTag");
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1252, windows-1252,,",
        "UTF-16, UTF-16,",
        "UTF-16LE, UTF-16,",
        "UTF-8, utf-16,",
        "UTF-8, UTF-8, windows-1252",
        "windows-1252, UTF-8, windows-1252",
        "UTF-8, ISO-8859-1, UTF-8"
    })
    void findsTheEncoding(String actual, String declared, String option) {
        Format format = Xml.format("STRING").withOptions(option == null ? Map.of() : Map.of("encoding", option));
        String text = "<?xml version='1.0' encoding='" + declared + "'?><r>é€</r>";
        assertThat(Messages.of(format).parse(text.getBytes(Charset.forName(actual))))
                .isEqualTo("é€");
    }

    @Test
    void refusesBytesOutsideTheEncoding() {
        assertThatThrownBy(() -> Messages.of(Xml.format("STRING")).parse("<r>é</r>".getBytes(ISO_8859_1)))
                .hasMessageContaining("set encoding");
        assertThat(fault("STRING", "<?xml version='1.0' encoding='US-ASCII'?><r>é</r>"))
                .contains("US-ASCII");
        assertThat(fault("STRING", "<?xml version='1.0' encoding='nope'?><r/>")).contains("a known encoding");
    }

    @Test
    void skipsAByteOrderMarkAndBlanksBeforeTheDeclaration() {
        assertThat(parse("INT", "\uFEFF\n <?xml version='1.0'?><r>1</r>")).isEqualTo("1");
    }

    @Test
    void readsNoDtdAndNoEntity(@TempDir Path folder) throws IOException {
        URI text = Files.writeString(folder.resolve("text"), "outside").toUri();
        URI dtd = Files.writeString(folder.resolve("dtd"), "<!ENTITY e 'outside'>")
                .toUri();
        for (String type :
                List.of("[<!ENTITY e 'x'>]", "[<!ENTITY e SYSTEM '" + text + "'>]", "SYSTEM '" + dtd + "'")) {
            assertThat(fault("STRING", "<!DOCTYPE r " + type + "><r>&e;</r>")).contains("no DTD is ever read");
        }
    }

    @Test
    void maxDepthIsTheOnlyLimitOnDepth() {
        String deep = "<x>".repeat(5000) + "</x>".repeat(5000);
        assertThat(fault("a INT", deep)).endsWith("raise maxDepth");
        assertThat(fault(Xml.format("a INT").withOption("maxDepth", "4999"), deep))
                .endsWith("raise maxDepth");
        assertThat(parse(Xml.format("a INT").withOption("maxDepth", "5000"), deep))
                .isEqualTo("{a=null}");
    }

    @Test
    void limitsTheCountOfAttributesAndNamespacesButNotTheirLength() {
        assertThat(parse("_a STRING", "<r a='" + "x".repeat(600_000) + "'/>")).hasSize(600_005);
        assertThat(parse("_a9999 INT", tagWith(10_000, "a"))).isEqualTo("{_a9999=1}");
        assertThat(fault("a INT", tagWith(20_000, "a"))).startsWith("expected at most 10000 attributes");
        assertThat(fault("a INT", tagWith(1001, "xmlns:a"))).startsWith("expected at most 1000 namespaces");
        assertThat(parse("a INT", "<r>" + tagWith(600, "xmlns:a").repeat(3) + "</r>"))
                .isEqualTo("{a=null}");
    }

    @Test
    void limitsTheNamesThatWoodstoxMustKeep() {
        String many = IntStream.range(0, 102_000)
                .mapToObj(index -> "<k" + index + "/>")
                .collect(Collectors.joining());
        assertThat(fault("a INT", "<r>" + many + "</r>")).startsWith("expected at most 100000 different names");
        // "Aa" and "BB" have one hash code, and so have all names of one length that are made of them.
        String alike = IntStream.range(2048, 4096)
                .mapToObj(bits ->
                        "<" + Integer.toBinaryString(bits).replace("0", "Aa").replace("1", "BB") + "/>")
                .collect(Collectors.joining());
        assertThat(fault("a INT", "<r>" + alike + "</r>")).startsWith("expected at most 64 names with one hash code");
    }

    private static String tagWith(int count, String name) {
        return IntStream.range(0, count)
                .mapToObj(index -> " " + name + index + "='1'")
                .collect(Collectors.joining("", "<r", "/>"));
    }
}
