package dev.polytopic.input;

import dev.polytopic.input.InputRow.JsonNumber;
import dev.polytopic.type.Type;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.value.BadMessageException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fits a row to a topic's {@link WantedShape}. A value of another shape is a {@link BadMessageException}. */
final class RowShaper {
    private static final Pattern FRACTION = Pattern.compile("(-?\\d+)\\.(\\d+)(?:[eE]([+-]?\\d{1,9}))?");

    private final boolean tabular;
    /** The spelling of null for the current field. */
    private NullSpelling nulls;

    private RowShaper(boolean tabular, NullSpelling nulls) {
        this.nulls = nulls;
        this.tabular = tabular;
    }

    static Map<String, @Nullable Object> of(InputRow row, WantedShape root, NullSpelling nulls) {
        // A table's nulls were already found by its reader, which knew which cells were quoted.
        return new RowShaper(row.isTabular(), row.isTabular() ? NullSpelling.NONE : nulls).fields(row.fields(), root);
    }

    private @Nullable Object value(@Nullable Object value, WantedShape shape) {
        if (value == null || (shape.isConverted() && nulls.matches(value))) {
            return null;
        }
        return switch (shape.kind()) {
            case TEXT -> text(value);
            case LOCAL_NUMBER -> value instanceof JsonNumber number ? withoutPoint(number) : text(value);
            case JSON_TEXT -> tabular ? text(value) : RowJson.text(value);
            case SCALAR -> scalar(value, shape.type());
            case STRUCT, ARRAY, MAP, HEADERS ->
                value instanceof String text && text.isBlank() ? null : container(value, shape);
        };
    }

    private @Nullable Object container(Object value, WantedShape shape) {
        WantedShape.Kind kind = shape.kind();
        if (value instanceof Map<?, ?> members && kind == WantedShape.Kind.STRUCT) {
            Map<String, @Nullable Object> fields = fields(members, shape);
            // Empty cells are a table's only way to leave a struct out, but they never make a tombstone.
            return tabular && !shape.isStarred() && fields.values().stream().allMatch(Objects::isNull) ? null : fields;
        }
        if (value instanceof Map<?, ?> members && kind != WantedShape.Kind.ARRAY) {
            List<Object> entries = new ArrayList<>();
            members.forEach((key, member) -> entries.add(entry(key, member, shape)));
            return entries;
        }
        if (value instanceof List<?> elements && kind != WantedShape.Kind.STRUCT) {
            return elements(elements, shape);
        }
        String expected = kind == WantedShape.Kind.STRUCT
                ? "an object with the fields "
                        + String.join(", ", shape.fields().keySet())
                : kind == WantedShape.Kind.ARRAY ? "an array" : "an object";
        throw shape.isSchemaless() ? mixed(expected, value) : unfit(expected, RowJson.describe(value));
    }

    private Map<String, @Nullable Object> fields(Map<?, ?> members, WantedShape struct) {
        Map<String, @Nullable Object> shaped = new LinkedHashMap<>();
        Set<Object> unclaimed = new HashSet<>(members.keySet());
        struct.fields().keySet().forEach(unclaimed::remove);
        Set<Object> others = Set.copyOf(unclaimed);
        NullSpelling outer = nulls;
        struct.fields().forEach((name, shape) -> {
            nulls = outer.inField(name);
            try {
                List<String> matches = members.containsKey(name) ? List.of(name) : NameMatcher.matching(name, others);
                matches.forEach(unclaimed::remove);
                if (!shape.isIgnored()) {
                    shaped.put(name, member(members, matches, shape));
                }
            } catch (BadMessageException bad) {
                throw bad.inField(name);
            }
        });
        nulls = outer;
        for (Object name : struct.isWhole() ? unclaimed : Set.of()) {
            if (members.get(name) != null) {
                throw unfit(
                                "only the schema's fields",
                                "this one"
                                        + NameSuggestions.advice(
                                                name.toString(), struct.fields().keySet()))
                        .inField(name.toString());
            }
        }
        return shaped;
    }

    private @Nullable Object member(Map<?, ?> members, List<String> matches, WantedShape shape) {
        if (matches.size() > 1) {
            throw unfit("one field of this name", String.join(" and ", matches));
        }
        if (matches.isEmpty() && tabular && !shape.isAdopted()) {
            throw unfit("a column of this name", "none in this file");
        }
        return matches.isEmpty() ? null : value(members.get(matches.get(0)), shape);
    }

    private List<@Nullable Object> elements(List<?> elements, WantedShape shape) {
        List<@Nullable Object> shaped = new ArrayList<>(elements.size());
        for (Object element : elements) {
            try {
                shaped.add(
                        shape.kind() == WantedShape.Kind.MAP ? pair(element, shape) : value(element, shape.element()));
            } catch (BadMessageException bad) {
                throw bad.atIndex(shaped.size());
            }
        }
        return shaped;
    }

    private Object pair(@Nullable Object element, WantedShape map) {
        if (element instanceof List<?> pair && pair.size() == 2 && pair.get(0) != null) {
            return entry(pair.get(0), pair.get(1), map);
        }
        throw unfit("a pair of a key and a value", RowJson.describe(element));
    }

    private Object entry(Object key, @Nullable Object member, WantedShape shape) {
        if (shape.kind() == WantedShape.Kind.HEADERS) {
            Map<String, @Nullable Object> header = new HashMap<>();
            header.put("key", key);
            header.put("value", member == null ? null : text(member));
            return header;
        }
        try {
            return Arrays.asList(value(key, shape.key()), value(member, shape.element()));
        } catch (BadMessageException bad) {
            throw bad.atKey(text(key));
        }
    }

    private static Object scalar(Object value, Type type) {
        ObservedShape.JsonKind expected = type.kind().isNumber()
                ? ObservedShape.JsonKind.NUMBER
                : type == Type.Simple.BOOLEAN ? ObservedShape.JsonKind.BOOLEAN : ObservedShape.JsonKind.STRING;
        if (ObservedShape.JsonKind.of(value) != expected) {
            throw mixed("a " + expected.name().toLowerCase(Locale.ROOT), value);
        }
        if (value instanceof JsonNumber number && type == Type.Simple.DOUBLE && !ObservedShape.fitsDouble(number)) {
            throw mixed("a number that a DOUBLE holds", value);
        }
        return value instanceof JsonNumber ? value.toString() : value;
    }

    private static String text(Object value) {
        return value instanceof String text ? text : RowJson.text(value);
    }

    /** 1.234 as 1234e-3, which reads the same in every locale. */
    private static String withoutPoint(JsonNumber number) {
        Matcher parts = FRACTION.matcher(number.text());
        if (!parts.matches()) {
            return number.text();
        }
        long exponent = parts.group(3) == null ? 0 : Long.parseLong(parts.group(3));
        return parts.group(1) + parts.group(2) + "e"
                + (exponent - parts.group(2).length());
    }

    private static BadMessageException mixed(String expected, Object value) {
        return unfit(expected + " as in other rows", RowJson.describe(value) + "; give the topic a schema");
    }

    private static BadMessageException unfit(String expected, String found) {
        return new BadMessageException(BadMessageException.Kind.VALUE, expected, found);
    }
}
