package dev.polytopic.cli.input;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the values of an {@link InputRow} as JSON again, with no digit changed. */
final class Json {
    private Json() {}

    static String text(@Nullable Object value) {
        StringBuilder out = new StringBuilder();
        write(value, out);
        return out.toString();
    }

    /** A value as an error names it. */
    static String describe(@Nullable Object value) {
        if (value instanceof Map<?, ?> || value instanceof List<?>) {
            return value instanceof Map<?, ?> ? "an object" : "an array";
        }
        return value instanceof String text ? BadMessageException.quote(text) : String.valueOf(value);
    }

    private static void write(@Nullable Object value, StringBuilder out) {
        String comma = "";
        if (value instanceof Map<?, ?> members) {
            out.append('{');
            for (Map.Entry<?, ?> member : members.entrySet()) {
                write(member.getKey(), out.append(comma));
                write(member.getValue(), out.append(':'));
                comma = ",";
            }
            out.append('}');
        } else if (value instanceof List<?> elements) {
            out.append('[');
            for (Object element : elements) {
                write(element, out.append(comma));
                comma = ",";
            }
            out.append(']');
        } else if (value instanceof String text) {
            JsonStringEncoder.getInstance().quoteAsString(text, out.append('"'));
            out.append('"');
        } else {
            out.append(value);
        }
    }
}
