package dev.polytopic.xml;

import static dev.polytopic.xml.Examples.fault;
import static dev.polytopic.xml.Examples.parse;
import static dev.polytopic.xml.Examples.rewrite;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The options of every codec, in XML. */
class XmlCommonOptionsTest {
    private static final Format MANY = Xml.format("n INT").withOption("records", "many");

    @Test
    void manyRecordsAreDocumentsInARow() {
        String two = "<?xml version='1.0'?><r><n>1</n></r>\n<?xml version='1.0'?>\n<r><n>2</n></r><r/>";

        assertThat(parse(MANY, two)).isEqualTo("[{n=1}, {n=2}, {n=null}]");
        assertThat(rewrite(MANY, two)).isEqualTo("<ROW><n>1</n></ROW>\n<ROW><n>2</n></ROW>\n<ROW></ROW>\n");
        assertThat(rewrite(MANY, "\n")).isEmpty();
        assertThat(fault(MANY, "<r/><r><n>x</n></r>")).startsWith("[1].n: expected INT");
        assertThat(fault(MANY, "<r/><r>")).contains("well-formed XML");
        assertThat(fault("n INT", two)).endsWith("set records to many");
        assertThat(fault("n INT", "<r/><r/>")).endsWith("set records to many");
    }

    @Test
    void orTheElementsThatRowTagNames() {
        String list = "<list><i><n>1</n></i><i><n>2</n></i></list>";

        assertThat(rewrite(MANY.withOption("rowTag", "i"), list)).isEqualTo(list.replace("list", "ROWS"));
        assertThat(rewrite(MANY.withOption("rowTag", "i"), "<list/>")).isEqualTo("<ROWS></ROWS>");
        assertThat(fault(MANY, list)).endsWith("set rowTag to the element that holds a record");
        assertThatThrownBy(() -> parse(MANY.withOption("rootTag", "list"), list))
                .hasMessageContaining("needs a rowTag");
    }

    @Test
    void eachFieldMayHaveItsOwnSpelling() {
        Format format = Xml.format(
                        "_on DATE, a ARRAY<STRUCT<at: TIMESTAMP, fee: DECIMAL(5,2)>>, m MAP<STRING, DATE>, s STRING")
                .withOptions(Map.of(
                        "dateUnit._on",
                        "days",
                        "timestampUnit.a.at",
                        "seconds",
                        "decimalFormat.a",
                        "base64",
                        "nullValue.m",
                        "0000-00-00"));
        String message =
                "<ROW on=\"19000\"><a><at>60</at><fee>BOI=</fee></a><m><k>0000-00-00</k></m><s>0000-00-00</s></ROW>";

        assertThat(parse(format, message))
                .isEqualTo("{_on=2022-01-08, a=[{at=1970-01-01T00:01:00Z, fee=12.50}], m={k=null}, s=0000-00-00}");
        assertThat(rewrite(format, message)).isEqualTo(message);
    }

    @Test
    void inferenceFollowsThem() {
        Format format = Xml.format().withOptions(Map.of("records", "many", "nullValue.a.n", "NA"));

        assertThat(BoundFormat.infer(format, List.of("<r><a><n>NA</n></a></r><r><a><n>1</n></a></r>".getBytes(UTF_8))))
                .isEqualTo(Type.parse("a STRUCT<n: BIGINT>"));
    }
}
