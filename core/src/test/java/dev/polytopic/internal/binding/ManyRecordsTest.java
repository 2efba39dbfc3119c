package dev.polytopic.internal.binding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ManyRecordsTest {
    private static final Format LINES = Format.plaintext().withOption("records", "many");

    @Test
    void theValueIsAnArrayOfTheSchemasType() {
        Messages messages = Messages.of(LINES.withSchema("INT"));
        assertThat(messages.parsedType()).hasToString("ARRAY<INT>");
        assertThat(messages.parse("1\r\n2\n3".getBytes(UTF_8))).isEqualTo(List.of(1, 2, 3));
        assertThat(messages.serialize(List.of(1, 2))).asString(UTF_8).isEqualTo("1\n2\n");
    }

    @Test
    void noRecordsAndEmptyRecordsComeBack() {
        Messages messages = Messages.of(LINES);
        for (List<String> records : List.of(List.<String>of(), List.of(""), List.of("a\rb", "", ""))) {
            assertThat(messages.parse(messages.serialize(records))).isEqualTo(records);
        }
    }

    @Test
    void anErrorNamesItsRecordAndAffectsNoLaterMessage() {
        Messages numbers = Messages.of(LINES.withSchema("INT"));
        assertThatThrownBy(() -> numbers.parse("1\nx\n3".getBytes(UTF_8))).hasMessage("[1]: expected INT, found \"x\"");
        assertThatThrownBy(() -> numbers.serialize(Arrays.asList(1, null)))
                .hasMessage("[1]: expected INT NOT NULL, found no value");
        assertThatThrownBy(() -> Messages.of(LINES).serialize(List.of("a\nb")))
                .hasMessageStartingWith("[0]: expected one line");
        assertThat(numbers.parse(numbers.serialize(List.of(4)))).isEqualTo(List.of(4));
    }

    @Test
    void aSecondRecordNamesTheOption() {
        assertThatThrownBy(
                        () -> Messages.of(Format.plaintext().withSchema("INT")).parse("1\n2".getBytes(UTF_8)))
                .hasMessageEndingWith("set records to many");
    }

    @Test
    void aCodecWithoutTheHookRefusesMany() {
        Format format = Format.binary().withOption("records", "many");
        assertThatThrownBy(() -> BoundFormat.of(format, BindingPurpose.PARSING))
                .hasMessage("option records: this format cannot read many records from one message");
        assertThatThrownBy(() -> BoundFormat.of(format, BindingPurpose.SERIALIZING))
                .hasMessage("option records: this format cannot write many records to one message");
    }

    @Test
    void aSchemaIsTakenFromTheElementsOfOneColumn() {
        assertThat(ManyRecords.recordOf(Type.parse("rows ARRAY<STRUCT<a: INT>>")))
                .hasToString("STRUCT<a: INT>");
        assertThatThrownBy(() -> BoundFormat.of(
                        Format.binary().withOptions(LINES.options()),
                        BindingPurpose.SERIALIZING.from(Type.parse("a INT"))))
                .hasMessageContaining("many records come from one ARRAY column");
    }

    @Test
    void aCodecKeepsItsOwnOptionOfTheSameName() {
        Messages messages =
                Messages.of(Format.of("elder").withOption("records", "many").withOption("nullValue", "many"));
        assertThat(messages.parse(new byte[0])).isEqualTo("many");
    }

    /** Has options whose names every codec now has, and reads each message as the value of one. */
    @AutoService(Codec.class)
    public static final class Elder implements Codec {
        private static final Option<String> RECORDS = Option.text("records", "Any text.");

        @Override
        public String name() {
            return "elder";
        }

        @Override
        public List<Option<?>> options() {
            return List.of(RECORDS, Option.text("nullValue", "Unused."));
        }

        @Override
        public BoundCodec bind(CodecContext context) {
            return new BoundCodec() {
                @Override
                public Type type() {
                    return Type.Simple.STRING;
                }

                @Override
                public Parser newParser() {
                    ScalarParser text = TextRules.of(context).parser(type());
                    return (message, headers, out) ->
                            text.parse(context.given(RECORDS).orElseThrow(), out, 0);
                }
            };
        }
    }
}
