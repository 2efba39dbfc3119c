package dev.polytopic.internal.change;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fields of an envelope, as Java values by their names. */
public record Fields(Map<?, ?> values) {
    /** A scalar as text; empty if it is null. */
    public String text(String name) {
        return Objects.toString(values.get(name), "");
    }

    /** An array's elements as text. A null one is empty. */
    List<String> texts(String name) {
        return values.get(name) instanceof List<?> elements
                ? elements.stream()
                        .map(element -> Objects.toString(element, ""))
                        .toList()
                : List.of();
    }

    /** A struct, which has no fields if it is null. */
    public Fields within(String name) {
        return new Fields(values.get(name) instanceof Map<?, ?> inner ? inner : Map.of());
    }

    @Nullable
    String row(String name) {
        return (String) values.get(name);
    }

    String requiredRow(String name) {
        String row = row(name);
        if (row == null) {
            throw missingRow(name);
        }
        return row;
    }

    static BadMessageException missingRow(String path) {
        return new BadMessageException(Kind.MISSING, "the row", "no value").inField(path);
    }

    /** The error for a field whose value is none of the expected words. */
    BadMessageException unknown(String name, String expected) {
        String found = values.get(name) == null ? "no value" : BadMessageException.quote(text(name));
        return new BadMessageException(Kind.VALUE, expected, found).inField(name);
    }
}
