package dev.polytopic.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class XmlInferenceTest {
    @Test
    void mergesTheSamples() {
        assertThat(infer(Xml.format(), "<r id='007'><w>1</w><t>a</t></r>", "<r><t/><w u='kg'>2.5</w><t>1</t></r>"))
                .isEqualTo(Type.parse("_id STRING, w STRUCT<_u: STRING, _VALUE: DOUBLE>, t ARRAY<STRING>"));
    }

    @Test
    void keepsPrefixesOnlyWhereNamesClash() {
        assertThat(infer(Xml.format(), "<r xmlns:p='u'><a>1</a><p:a>true</p:a><p:b>2026-01-02</p:b></r>"))
                .isEqualTo(Type.parse("a BIGINT, `p:a` BOOLEAN, b DATE"));
    }

    @Test
    void severalRowsMakeAnArray() {
        assertThat(infer(Xml.format().withOption("rowTag", "i"), "<r><i>1<b/>2</i><i/></r>"))
                .isEqualTo(Type.parse("ARRAY<STRUCT<b: STRING, _VALUE: STRING>>"));
    }

    @Test
    void refusesSamplesTooDeepForASchema() {
        assertThatThrownBy(() -> infer(Xml.format(), "<a>".repeat(150))).hasMessageContaining("at most 90 deep");
    }

    private static Type infer(Format format, String... samples) {
        Type type = BoundFormat.infer(
                format, Stream.of(samples).map(text -> text.getBytes(UTF_8)).toList());
        for (String sample : samples) {
            assertThatCode(() -> Examples.parse(format.withSchema(type.toString()), sample))
                    .doesNotThrowAnyException();
        }
        return type;
    }
}
