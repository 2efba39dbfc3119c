package dev.polytopic.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.value.BadMessageException;
import java.util.HashMap;
import java.util.Map;

/** Short ways to state an example. Options are written {@code name=value}. */
final class Examples {
    private Examples() {}

    static Format format(String schema, String... options) {
        return with(Csv.format(schema), options);
    }

    static Format with(Format start, String... options) {
        Format format = start;
        for (String option : options) {
            String[] parts = option.split("=", 2);
            format = format.withOption(parts[0], parts[1]);
        }
        return format;
    }

    /** The value as Java prints it. */
    static String parse(Format format, String message) {
        return String.valueOf(Messages.of(format).parse(message.getBytes(UTF_8)));
    }

    static String fault(Format format, String message) {
        return catchThrowableOfType(BadMessageException.class, () -> parse(format, message))
                .getMessage();
    }

    /** A record of the fields a, b, c and so on. */
    static Map<String, Object> record(Object... values) {
        Map<String, Object> record = new HashMap<>();
        for (int field = 0; field < values.length; field++) {
            record.put(Character.toString('a' + field), values[field]);
        }
        return record;
    }

    /** The message for a value, which must also read back. */
    static String write(Format format, Object value) {
        Messages messages = Messages.of(format);
        byte[] message = messages.serialize(value);
        assertThat(messages.parse(message)).isEqualTo(value);
        return new String(message, UTF_8);
    }
}
