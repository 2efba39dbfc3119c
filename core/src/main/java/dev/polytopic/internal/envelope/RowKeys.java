package dev.polytopic.internal.envelope;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.change.JsonRows;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a row's key fields into text, such as <code>{"id":"7"}</code>. Tables store this text, so it must not depend on
 * the order or case of the names, or on the width of a type. Each task has its own.
 */
final class RowKeys {
    private final FieldPicker picker;
    private final List<String> names;

    /**
     * For the rows of a format.
     *
     * @param within the struct that holds the row; empty if the value is the row
     * @throws ValidationException if the fields cannot identify a row
     */
    RowKeys(BoundFormat format, String within, List<String> fields) {
        String prefix = within.isEmpty() ? "" : within + ".";
        try {
            picker = new FieldPicker(
                    format, fields.stream().map(field -> prefix + field).toList());
        } catch (ValidationException unfit) {
            throw new ValidationException("option rowKey: " + unfit.getMessage());
        }
        names = IntStream.range(0, fields.size())
                .mapToObj(picker::namesOf)
                .map(path -> String.join(".", path.subList(within.isEmpty() ? 0 : 1, path.size())))
                .map(name -> name.toLowerCase(Locale.ROOT))
                .toList();
    }

    /** A row's key; null if all its fields are. */
    @Nullable
    String of(byte[] message, Headers headers) {
        List<@Nullable Object> values = picker.pick(message, headers);
        Map<String, String> key = new TreeMap<>();
        for (int field = 0; values != null && field < values.size(); field++) {
            Object value = values.get(field);
            if (value != null) {
                key.put(names.get(field), textOf(value));
            }
        }
        return key.isEmpty() ? null : JsonRows.print(key);
    }

    /** Whether a key is or has a column of the value. */
    boolean takes(String column) {
        return IntStream.range(0, names.size())
                .anyMatch(field -> picker.namesOf(field).get(0).equals(column));
    }

    /** Whether a message of which no key was read is a tombstone with Connect's wrapper around it. */
    boolean isTombstone(byte[] message, Headers headers) {
        return picker.pick(message, headers) == null;
    }

    /** Whether another format's fields give the same text for the same row. */
    boolean areSpelledAs(RowKeys other) {
        return IntStream.range(0, names.size())
                .allMatch(field -> picker.maskOf(field).equals(other.picker.maskOf(field))
                        && spellingOf(picker.typeOf(field)) == spellingOf(other.picker.typeOf(field)));
    }

    private static Type.Kind spellingOf(Type type) {
        return type.kind().isInteger() ? Type.Kind.STRING : type.kind();
    }

    private static String textOf(Object value) {
        if (value instanceof BigDecimal number) {
            return number.stripTrailingZeros().toPlainString();
        }
        if (value instanceof Float number) {
            return Double.toString(number.doubleValue());
        }
        return value instanceof ByteBuffer bytes
                ? UTF_8.decode(Base64.getEncoder().encode(bytes.duplicate())).toString()
                : value.toString();
    }
}
