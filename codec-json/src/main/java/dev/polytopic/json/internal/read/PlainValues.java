package dev.polytopic.json.internal.read;

import dev.polytopic.token.internal.JsonStrings;
import dev.polytopic.token.internal.PlainValue;
import dev.polytopic.value.Need;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.DecimalDigits;
import dev.polytopic.value.internal.EightBytes;
import dev.polytopic.value.internal.NumberFit;

/**
 * Finds and converts the commonest values in one pass, ahead of a {@link PlainTokenizer}. Where a value is anything else,
 * the tokenizer has not moved. It is moved before a value is written, since the writer may refuse it.
 */
final class PlainValues {
    static final int NOT_PLAIN = -1;

    private static final int TRUE = 't' | 'r' << 8 | 'u' << 16 | 'e' << 24;
    private static final long FALSE = 'f' | 'a' << 8 | 'l' << 16 | 's' << 24 | (long) 'e' << 32;
    private static final long FIVE_BYTES = (1L << 40) - 1;

    private final PlainTokenizer tokens;
    private final DecimalDigits digits = new DecimalDigits();

    PlainValues(PlainTokenizer tokens) {
        this.tokens = tokens;
    }

    /** Reads the next value if it is plainly of the kind wanted. */
    boolean read(PlainValue wanted, ValueWriter out, int position) {
        byte[] json = tokens.json();
        int end = tokens.end();
        int at = tokens.partStart();
        if (at == end) {
            return false;
        }
        if (wanted == PlainValue.STRING) {
            return string(json, at, end, out, position);
        }
        if (wanted == PlainValue.INTEGER) {
            return integer(json, at, end, out, position);
        }
        if (wanted == PlainValue.DOUBLE) {
            return real(json, at, end, out, position);
        }
        if (wanted == PlainValue.BOOLEAN) {
            boolean isPlain = tokens.passValue(booleanEnd(json, at));
            if (isPlain) {
                out.writeBoolean(position, json[at] == 't');
            }
            return isPlain;
        }
        return tokens.passValue(
                json[at] == '"'
                        ? stringEnd(json, at, end)
                        : json[at] > '9' ? booleanEnd(json, at) : numberEnd(json, at, end, digits));
    }

    /** Passes the next value if it is a string without escapes, or looks like one word. */
    boolean skipScalar() {
        byte[] json = tokens.json();
        int end = tokens.end();
        int at = tokens.partStart();
        return at < end && tokens.passValue(scalarEnd(json, at, end));
    }

    /** Passes the next value if it is an object or an array. */
    boolean skipContainer() {
        byte[] json = tokens.json();
        int end = tokens.end();
        int at = tokens.partStart();
        return at < end && (json[at] == '{' || json[at] == '[') && tokens.passValue(containerEnd(json, at, end));
    }

    /** The end of a string without escapes, or of what looks like one word. */
    static int scalarEnd(byte[] json, int start, int end) {
        return json[start] == '"' ? stringEnd(json, start, end) : wordEnd(json, start);
    }

    private static int wordEnd(byte[] json, int start) {
        if (json[start] <= ',' || json[start] == '[' || json[start] > 'z') {
            return NOT_PLAIN;
        }
        int at = start;
        int count;
        do {
            long word = EightBytes.at(json, at);
            count = EightBytes.before(
                    EightBytes.below(word, ',' + 1) | EightBytes.above(word, 'z') | EightBytes.equalTo(word, '/'));
            at += count;
        } while (count == Long.BYTES);
        return at;
    }

    /** Goes only by quotes and brackets. A single quote or a comment, which may hide some, is not plain. */
    static int containerEnd(byte[] json, int start, int end) {
        int depth = 0;
        int quotes = 0;
        for (int at = start; at < end; ) {
            long word = EightBytes.at(json, at);
            long braces = word | (('{' ^ '[') * EightBytes.EACH);
            long marks = EightBytes.equalTo(braces, '{')
                    | EightBytes.equalTo(braces, '}')
                    | EightBytes.equalTo(word, '\\')
                    | EightBytes.equalTo(word | (('/' ^ '\'') * EightBytes.EACH), '/');
            quotes += Long.bitCount(EightBytes.equalTo(word, '"') & (marks - 1) & ~marks);
            if (marks == 0) {
                at += Long.BYTES;
                continue;
            }
            at += EightBytes.before(marks);
            byte mark = json[at++];
            if (quotes % 2 == 1) {
                at += mark == '\\' ? 1 : 0;
            } else if (mark == '{' || mark == '[') {
                depth++;
            } else if (mark != '}' && mark != ']') {
                return NOT_PLAIN;
            } else if (--depth == 0) {
                return at;
            }
        }
        return NOT_PLAIN;
    }

    private boolean string(byte[] json, int at, int end, ValueWriter out, int position) {
        int after = json[at] == '"' ? stringEnd(json, at, end) : NOT_PLAIN;
        if (!tokens.passValue(after)) {
            return false;
        }
        if (out.need(position) == Need.VALUE) {
            out.writeUtf8(position, json, at + 1, after - at - 2);
        } else {
            // The whole message is known to be UTF-8.
            out.writeChecked(position);
        }
        return true;
    }

    private boolean integer(byte[] json, int at, int end, ValueWriter out, int position) {
        int after = numberEnd(json, at, end, digits);
        if (digits.scale() > 0 || !tokens.passValue(after)) {
            return false;
        }
        out.writeLong(position, json[at] == '-' ? -digits.unscaled() : digits.unscaled());
        return true;
    }

    /** A number so large that it may be a rounded whole one is for the text rules to judge. */
    private boolean real(byte[] json, int at, int end, ValueWriter out, int position) {
        int after = numberEnd(json, at, end, digits);
        if (after == NOT_PLAIN) {
            return false;
        }
        double size = digits.toDouble();
        if (size >= NumberFit.DOUBLE_HOLDS_BELOW || !tokens.passValue(after)) {
            return false;
        }
        out.writeDouble(position, json[at] == '-' ? -size : size);
        return true;
    }

    private static int stringEnd(byte[] json, int quote, int end) {
        int at = JsonStrings.plainEnd(json, quote + 1, end, '"');
        return at < end && json[at] == '"' ? at + 1 : NOT_PLAIN;
    }

    static int booleanEnd(byte[] json, int at) {
        // The first letter gives the length by arithmetic, since the processor would often guess a branch wrong.
        long word = EightBytes.at(json, at);
        int isTrue = (int) (word >>> 4) & 1;
        long wanted = FALSE + isTrue * (TRUE - FALSE);
        return (word & (FIVE_BYTES >>> (isTrue * Byte.SIZE))) == wanted ? at + "false".length() - isTrue : NOT_PLAIN;
    }

    /** JSON has no zero before a digit, and no point without a digit on each side. */
    static int numberEnd(byte[] json, int at, int end, DecimalDigits digits) {
        int first = json[at] == '-' ? at + 1 : at;
        int after = digits.read(json, first, end);
        boolean isPlain = digits.fitsLong()
                && digits.whole() > 0
                && (json[first] != '0' || digits.whole() == 1)
                && json[after - 1] != '.';
        return isPlain ? after : NOT_PLAIN;
    }
}
