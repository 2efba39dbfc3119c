package dev.polytopic.input;

import dev.polytopic.input.InputRow.JsonNumber;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The kinds of value that one field has over all rows of the input. Not thread-safe. */
final class ObservedShape implements Serializable {
    /** An object with more distinct names than this is a map, so no more are recorded. */
    private static final int MAX_NAMES = 10_000;

    private static final long serialVersionUID = 1;
    private static final int DIGITS_A_DOUBLE_KEEPS = 15;

    private final LinkedHashMap<String, ObservedShape> members = new LinkedHashMap<>();
    private @Nullable ObservedShape elements;
    private JsonKind form = JsonKind.NULL;
    private boolean fitLong = true;
    private boolean fitDouble = true;
    private long wholeDigits;
    private long scale;

    /** The kinds of JSON value. */
    enum JsonKind {
        NULL,
        STRING,
        BOOLEAN,
        NUMBER,
        ARRAY,
        OBJECT;

        static JsonKind of(@Nullable Object value) {
            if (value instanceof String || value == null) {
                return value == null ? NULL : STRING;
            }
            if (value instanceof JsonNumber || value instanceof Boolean) {
                return value instanceof JsonNumber ? NUMBER : BOOLEAN;
            }
            return value instanceof List<?> ? ARRAY : OBJECT;
        }
    }

    /** Whether a double prints as this number again. */
    static boolean fitsDouble(JsonNumber number) {
        Optional<BigDecimal> exact = exactly(number);
        if (exact.isEmpty()) {
            return !Character.isDigit(number.text().charAt(number.text().length() - 1));
        }
        double nearest = Double.parseDouble(number.text());
        return Double.isFinite(nearest) && BigDecimal.valueOf(nearest).compareTo(exact.get()) == 0;
    }

    void add(@Nullable Object value) {
        form = form == JsonKind.NULL ? JsonKind.of(value) : form;
        if (value instanceof Map<?, ?> object) {
            object.forEach((name, member) -> noted(name.toString()).add(member));
        } else if (value instanceof List<?> array) {
            array.forEach(elements()::add);
        } else if (value instanceof JsonNumber number) {
            count(number);
        }
    }

    /** Takes in what was seen in later rows. */
    void merge(ObservedShape other) {
        form = form == JsonKind.NULL ? other.form : form;
        other.members.forEach((name, member) -> noted(name).merge(member));
        if (other.elements != null) {
            elements().merge(other.elements);
        }
        fitLong &= other.fitLong;
        fitDouble &= other.fitDouble;
        wholeDigits = Math.max(wholeDigits, other.wholeDigits);
        scale = Math.max(scale, other.scale);
    }

    /** The kind of the first value that was not null. */
    JsonKind form() {
        return form;
    }

    Set<String> names() {
        return members.keySet();
    }

    /** Whether there were objects here, and none had a name. */
    boolean lacks(String name) {
        return form == JsonKind.OBJECT
                && members.size() < MAX_NAMES
                && NameMatcher.matching(name, names()).isEmpty();
    }

    /** What was seen under a name, which may be nothing. */
    ObservedShape member(String name) {
        return NameMatcher.matching(name, names()).stream()
                .findFirst()
                .map(members::get)
                .orElseGet(ObservedShape::new);
    }

    ObservedShape at(List<String> path) {
        return path.isEmpty() ? this : member(path.get(0)).at(path.subList(1, path.size()));
    }

    ObservedShape elements() {
        if (elements == null) {
            elements = new ObservedShape();
        }
        return elements;
    }

    /** The type that holds every number whole, if there is one; else DOUBLE. */
    Type numberType() {
        if (fitLong) {
            return Type.Simple.BIGINT;
        }
        return fitDouble || wholeDigits + scale > Type.Decimal.MAX_PRECISION
                ? Type.Simple.DOUBLE
                : new Type.Decimal(Type.Decimal.MAX_PRECISION, (int) scale);
    }

    private ObservedShape noted(String name) {
        return members.size() < MAX_NAMES
                ? members.computeIfAbsent(name, unseen -> new ObservedShape())
                : members.getOrDefault(name, new ObservedShape());
    }

    private void count(JsonNumber number) {
        BigDecimal value = exactly(number).orElse(null);
        if (value == null) {
            fitLong = false;
            wholeDigits = Integer.MAX_VALUE;
            return;
        }
        boolean isInteger =
                number.text().chars().allMatch(character -> character == '-' || Character.isDigit(character));
        fitLong &= isInteger && value.unscaledValue().bitLength() < Long.SIZE;
        // A long integer that a double happens to hold would still lose its spelling to an exponent.
        fitDouble = fitDouble && (isInteger ? value.precision() <= DIGITS_A_DOUBLE_KEEPS : fitsDouble(number));
        wholeDigits = Math.max(wholeDigits, (long) value.precision() - value.scale());
        scale = Math.max(scale, value.scale());
    }

    private static Optional<BigDecimal> exactly(JsonNumber number) {
        try {
            return Optional.of(new BigDecimal(number.text()));
        } catch (NumberFormatException notFinite) {
            return Optional.empty();
        }
    }
}
