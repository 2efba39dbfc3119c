package dev.polytopic.json.internal.read;

import static dev.polytopic.json.internal.read.PlainValues.NOT_PLAIN;

import dev.polytopic.token.internal.JsonStrings;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.internal.EightBytes;
import dev.polytopic.value.internal.Grammar;

/**
 * Finds where things end in a copy of standard JSON that has zeros after it. A zero ends every token, so no scan looks out
 * for the text's end, and each may take eight bytes at once. Anything but standard JSON is a {@linkplain Grammar#departure departure}.
 */
final class PaddedJson {
    private static final int PADDING = 3 * Long.BYTES;
    private static final int NULL = 'n' | 'u' << 8 | 'l' << 16 | 'l' << 24;

    private PaddedJson() {}

    /** An array that starts with a copy of the text, and is good until the buffer is next used. */
    static byte[] of(Slice text, OutputBuffer buffer) {
        byte[] json = buffer.reserve(text.length() + PADDING);
        System.arraycopy(text.array(), text.offset(), json, 0, text.length());
        EightBytes.set(json, text.length(), 0);
        return json;
    }

    static int pastBlanks(byte[] json, int start) {
        return json[start] > ' ' ? start : pastSomeBlanks(json, start);
    }

    private static int pastSomeBlanks(byte[] json, int start) {
        int at = start;
        while (PlainTokenizer.isBlank(json[at])) {
            at++;
        }
        return at;
    }

    /** Where the next token starts, after a character that must be here. */
    static int past(char wanted, byte[] json, int at) {
        if (json[at] != wanted) {
            throw Grammar.departure();
        }
        return pastBlanks(json, at + 1);
    }

    /** Where the first quote, backslash or control character is. */
    static int plainEnd(byte[] json, int start) {
        for (int at = start; ; at += Long.BYTES) {
            long marks = JsonStrings.firstToEscape(EightBytes.get(json, at));
            if (marks != 0) {
                return at + EightBytes.before(marks);
            }
        }
    }

    /** Where the closing quote is of a name that opens here. One with an escape is not usual. */
    static int nameEnd(byte[] json, int quote) {
        int end = plainEnd(json, quote + 1);
        if (json[quote] != '"' || json[end] != '"' || end - quote >= JsonStrings.MAX_NAME_BYTES) {
            throw Grammar.departure();
        }
        return end;
    }

    /** Where the value starts that follows a name's closing quote. */
    static int valueAfter(byte[] json, int nameEnd) {
        return past(':', json, pastBlanks(json, nameEnd + 1));
    }

    static boolean isNull(byte[] json, int at) {
        return (int) EightBytes.get(json, at) == NULL;
    }

    /** The end of the number that starts here, or {@code NOT_PLAIN}. */
    static int numberEnd(byte[] json, int start) {
        int first = json[start] == '-' ? start + 1 : start;
        int at = json[first] == '0' ? first + 1 : pastDigits(json, first);
        if (at != NOT_PLAIN && json[at] == '.') {
            at = pastDigits(json, at + 1);
        }
        if (at != NOT_PLAIN && (json[at] | 0x20) == 'e') {
            at = pastDigits(json, json[at + 1] == '-' || json[at + 1] == '+' ? at + 2 : at + 1);
        }
        return at - first > PlainTokenizer.MAX_NUMBER_LENGTH ? NOT_PLAIN : at;
    }

    /** The end of one digit or more, or {@code NOT_PLAIN}. */
    private static int pastDigits(byte[] json, int start) {
        for (int at = start; ; at += Long.BYTES) {
            long others = EightBytes.above(EightBytes.get(json, at) ^ ('0' * EightBytes.EACH), 9);
            if (others != 0) {
                int end = at + EightBytes.before(others);
                return end == start ? NOT_PLAIN : end;
            }
        }
    }

    /** The end of any value, which is checked, and has at most so many levels of objects and arrays. */
    static int valueEnd(byte[] json, int start, int levels) {
        int end = switch (json[start]) {
            case '"' -> stringEnd(json, start);
            case '{' -> levels > 0 ? partsEnd(json, start, '}', levels - 1) : NOT_PLAIN;
            case '[' -> levels > 0 ? partsEnd(json, start, ']', levels - 1) : NOT_PLAIN;
            case 't', 'f' -> PlainValues.booleanEnd(json, start);
            case 'n' -> isNull(json, start) ? start + "null".length() : NOT_PLAIN;
            default -> numberEnd(json, start);
        };
        if (end == NOT_PLAIN) {
            throw Grammar.departure();
        }
        return end;
    }

    private static int stringEnd(byte[] json, int quote) {
        int at = plainEnd(json, quote + 1);
        while (json[at] != '"') {
            int length = JsonStrings.escapeLength(json, at, json.length);
            if (length == 0) {
                return NOT_PLAIN;
            }
            at = plainEnd(json, at + length);
        }
        return at + 1;
    }

    private static int partsEnd(byte[] json, int start, char closing, int levels) {
        int at = pastBlanks(json, start + 1);
        if (json[at] == closing) {
            return at + 1;
        }
        while (true) {
            int value = closing == '}' ? valueAfter(json, nameEnd(json, at)) : at;
            at = pastBlanks(json, valueEnd(json, value, levels));
            if (json[at] == closing) {
                return at + 1;
            }
            at = past(',', json, at);
        }
    }
}
