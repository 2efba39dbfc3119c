package dev.polytopic.internal.change;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Edits a row's JSON text without changing any number's digits. Most rows need no edit. */
public final class JsonRows {
    private JsonRows() {}

    /** An object's members, as {@link JsonTree} has them, in a map that may be changed. */
    public static Map<String, Object> members(String row) {
        if (!(JsonTree.parse(row) instanceof Map<?, ?> object)) {
            throw new BadMessageException(Kind.VALUE, "a row as a JSON object", BadMessageException.quote(row));
        }
        Map<String, Object> members = new LinkedHashMap<>();
        object.forEach((name, value) -> members.put((String) name, value));
        return members;
    }

    /** The text of what {@link JsonTree} has read. */
    public static String print(Object value) {
        if (value instanceof Map<?, ?> object) {
            return object.entrySet().stream()
                    .map(member -> print(member.getKey()) + ":" + print(member.getValue()))
                    .collect(joining(",", "{", "}"));
        }
        if (value instanceof List<?> array) {
            return array.stream().map(JsonRows::print).collect(joining(",", "[", "]"));
        }
        if (value instanceof String text) {
            return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
        }
        return value == JsonTree.NULL ? "null" : value.toString();
    }

    /** A row with some of its members replaced or added. */
    public static String overlaid(String row, String others) {
        Map<String, Object> members = members(row);
        members.putAll(members(others));
        return print(members);
    }

    /** An object without one member; null if it has no other. */
    public static @Nullable String without(String object, String name) {
        Map<String, Object> members = members(object);
        members.remove(name);
        return members.isEmpty() ? null : print(members);
    }

    /** The column that a member feeds: that of its name, or else one of another spelling. */
    public static Optional<Type.Field> columnOf(Type.Struct row, String member, NameMatching names) {
        return row.positionsOf(member).stream()
                .map(row::field)
                .findFirst()
                .or(() -> row.fields().stream()
                        .filter(column -> names.keyOf(column.name()).equalsIgnoreCase(names.keyOf(member)))
                        .findFirst());
    }

    /** A message's key as {@link JsonTree} has it, if it is JSON. */
    static Optional<Object> key(byte @Nullable [] key) {
        return key == null ? Optional.empty() : value(new String(key, UTF_8));
    }

    static Optional<Object> value(String text) {
        try {
            return Optional.of(JsonTree.parse(text));
        } catch (BadMessageException notJson) {
            return Optional.empty();
        }
    }
}
