package dev.polytopic.internal.infer;

import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.internal.JavaValueReader;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Finds the type of a field that holds untyped text, such as a CSV column. The parser itself judges each text, so the
 * guess reads all of them, and it keeps every digit: {@code 00123} is a STRING, and a long fraction a DECIMAL. Not
 * thread-safe.
 */
public final class ScalarGuess {
    private static final int DIGITS_A_DOUBLE_KEEPS = 15;
    private static final int DIGITS_A_DOUBLE_PRINTS = 17;
    private static final Type LONG_WHOLE_NUMBER = new Type.Decimal(Type.Decimal.MAX_PRECISION, 0);
    // Postal codes, account numbers and telephone numbers, whose first character a number would lose.
    private static final Pattern CODE = Pattern.compile("-?0\\d|\\+\\d++$");

    private final Map<Type, ScalarParser> candidates = new LinkedHashMap<>();
    private final ScalarParser longWholeNumbers;
    private final char point;
    private final String nullValue;
    private boolean hasValue;
    private boolean hasExponent;
    private boolean doubleWouldRound;
    private int wholeDigits;
    private int fractionDigits;
    private int significantDigits;

    /** A guess that has seen no text. */
    public ScalarGuess(TextRules rules) {
        for (Type type : List.of(Simple.BOOLEAN, Simple.BIGINT, Simple.DOUBLE, Simple.DATE, Simple.TIMESTAMP)) {
            candidates.put(type, rules.parser(type));
        }
        longWholeNumbers = rules.parser(LONG_WHOLE_NUMBER);
        nullValue = rules.given(TextRules.NULL_VALUE).orElse("");
        Slice half = rules.withoutNullValue().printer(Simple.DOUBLE).print(JavaValueReader.of(Simple.DOUBLE, 0.5), 0);
        point = half.toString().charAt(1);
    }

    /** Takes one more text. A blank one says nothing, nor does {@code nullValue}. */
    public void add(String padded) {
        String text = padded.strip();
        if (text.isEmpty() || text.equals(nullValue)) {
            return;
        }
        hasValue = true;
        candidates.entrySet().removeIf(candidate -> !allows(candidate.getKey(), candidate.getValue(), text));
        if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
            candidates.remove(Simple.BOOLEAN);
        }
        if (CODE.matcher(text).lookingAt()) {
            candidates.remove(Simple.BIGINT);
            candidates.remove(Simple.DOUBLE);
        }
        if (text.indexOf(':') >= 0) {
            candidates.remove(Simple.DATE);
        }
        if (candidates.containsKey(Simple.DOUBLE)) {
            countDigits(text);
        }
    }

    /** The narrowest type that holds every text so far; STRING if there was none. */
    public Type type() {
        if (!hasValue || candidates.isEmpty()) {
            return Simple.STRING;
        }
        Type first = candidates.keySet().iterator().next();
        if (!first.kind().isNumber() || (first == Simple.BIGINT && fractionDigits == 0 && !hasExponent)) {
            return first;
        }
        if (!doubleWouldRound && significantDigits <= (hasExponent ? DIGITS_A_DOUBLE_PRINTS : DIGITS_A_DOUBLE_KEEPS)) {
            return Simple.DOUBLE;
        }
        return hasExponent || wholeDigits + fractionDigits > Type.Decimal.MAX_PRECISION
                ? Simple.STRING
                : new Type.Decimal(Type.Decimal.MAX_PRECISION, fractionDigits);
    }

    /** DOUBLE means "any number" here, so it stays a candidate even after an integer that only a DECIMAL can hold. */
    private boolean allows(Type type, ScalarParser parser, String text) {
        if (reads(type, parser, text)) {
            return true;
        }
        boolean isLongWholeNumber = type == Simple.DOUBLE && reads(LONG_WHOLE_NUMBER, longWholeNumbers, text);
        doubleWouldRound |= isLongWholeNumber;
        return isLongWholeNumber;
    }

    private void countDigits(String number) {
        int whole = 0;
        int fraction = 0;
        int significant = 0;
        boolean pastPoint = false;
        for (int at = 0; at < number.length(); at++) {
            char character = number.charAt(at);
            if (Character.isLetter(character)) {
                // NaN and Infinity count too: no DECIMAL holds them.
                hasExponent = true;
                break;
            }
            pastPoint |= character == point;
            if (Character.isDigit(character)) {
                whole += pastPoint ? 0 : 1;
                fraction += pastPoint ? 1 : 0;
                significant += significant > 0 || character != '0' ? 1 : 0;
            }
        }
        wholeDigits = Math.max(wholeDigits, whole);
        fractionDigits = Math.max(fractionDigits, fraction);
        significantDigits = Math.max(significantDigits, significant);
    }

    private static boolean reads(Type type, ScalarParser parser, String text) {
        try {
            JavaValueWriter.collect(type, out -> parser.parse(text, out, 0));
            return true;
        } catch (BadMessageException otherType) {
            return false;
        }
    }
}
