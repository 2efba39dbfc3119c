package com.example.msgpack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.CodecContract;
import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MessagePackCodecTest extends CodecContract {
    /** A map of two entries: compact is true, and schema is 0. */
    private static final byte[] MESSAGE = HexFormat.of().parseHex("82a7636f6d70616374c3a6736368656d6100");

    @Override
    protected Format formatFor(Type type) {
        return Format.of("msgpack").withSchema(SchemaSource.of(type));
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything();
    }

    @Test
    void aStructIsAMapFromItsNames() {
        Messages messages = Messages.of(formatFor(Type.parse("compact BOOLEAN, schema INT")));
        assertThat(messages.serialize(Map.of("compact", true, "schema", 0))).isEqualTo(MESSAGE);
    }

    @Test
    void unknownFieldsAreSkippedAndNumbersWiden() {
        assertThat(Messages.of(formatFor(Type.parse("SCHEMA DOUBLE"))).parse(MESSAGE))
                .isEqualTo(Map.of("SCHEMA", 0d));
    }

    @Test
    void str8CanBeTurnedOff() {
        Format format = formatFor(Type.Simple.STRING);
        String text = "x".repeat(40);
        assertThat(Messages.of(format).serialize(text)).startsWith(0xd9, 40);
        assertThat(Messages.of(format.withOption("str8", "false")).serialize(text))
                .startsWith(0xda, 0, 40);
    }

    @Test
    void aValueOfAnotherTypeNamesItsField() {
        assertThatThrownBy(
                        () -> Messages.of(formatFor(Type.parse("compact DATE"))).parse(MESSAGE))
                .hasMessage("compact: expected DATE, found true");
    }
}
