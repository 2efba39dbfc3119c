package dev.polytopic.json.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import java.util.HexFormat;

/** Escapes and unescapes JSON strings without leaving UTF-8. */
final class JsonStrings {
    private static final String SHORT_ESCAPES = "\"\\bfnrt/'";
    private static final String SHORT_ESCAPED = "\"\\\b\f\n\r\t/'";
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final int UNICODE_ESCAPE_LENGTH = 6;

    private JsonStrings() {}

    /** Appends text in quotes. */
    static void quote(byte[] utf8, int offset, int length, OutputBuffer out) {
        out.write('"');
        int end = offset + length;
        int plain = offset;
        for (int at = offset; at < end; at++) {
            int character = utf8[at] & 0xFF;
            if (character < ' ' || character == '"' || character == '\\') {
                out.write(utf8, plain, at - plain);
                escape(character, out);
                plain = at + 1;
            }
        }
        out.write(utf8, plain, end - plain);
        out.write('"');
    }

    static void quote(Slice utf8, OutputBuffer out) {
        quote(utf8.array(), utf8.offset(), utf8.length(), out);
    }

    /** Appends the content of the string whose opening quote is at {@code start}. */
    static void unquote(byte[] json, int start, int end, OutputBuffer out) {
        int at = start + 1;
        while (at < end && json[at] != json[start]) {
            if (json[at] != '\\') {
                out.write(json[at++]);
            } else if (at + 1 < end && SHORT_ESCAPES.indexOf(json[at + 1]) >= 0) {
                out.write(SHORT_ESCAPED.charAt(SHORT_ESCAPES.indexOf(json[at + 1])));
                at += 2;
            } else {
                at = unescapeUnicode(json, at, end, out);
            }
        }
        if (at == end) {
            throw new BadMessageException(
                    BadMessageException.Kind.MALFORMED, "a closing quote", "the end of the message");
        }
    }

    private static void escape(int character, OutputBuffer out) {
        out.write('\\');
        int index = SHORT_ESCAPED.indexOf(character);
        if (index >= 0) {
            out.write(SHORT_ESCAPES.charAt(index));
        } else {
            out.write('u');
            out.write(HEX.toHexDigits((char) character).getBytes(US_ASCII));
        }
    }

    private static int unescapeUnicode(byte[] json, int at, int end, OutputBuffer out) {
        char first = codeUnit(json, at, end);
        int next = at + UNICODE_ESCAPE_LENGTH;
        if (Character.isHighSurrogate(first) && next + 1 < end && json[next] == '\\' && json[next + 1] == 'u') {
            out.write(Utf8.encode(new String(new char[] {first, codeUnit(json, next, end)})));
            return next + UNICODE_ESCAPE_LENGTH;
        }
        out.write(Utf8.encode(String.valueOf(first)));
        return next;
    }

    private static char codeUnit(byte[] json, int at, int end) {
        int length = Math.min(UNICODE_ESCAPE_LENGTH, end - at);
        boolean valid = length == UNICODE_ESCAPE_LENGTH && json[at + 1] == 'u';
        int unit = 0;
        for (int digit = at + 2; valid && digit < at + length; digit++) {
            valid = HexFormat.isHexDigit(json[digit]);
            unit = unit * 16 + Character.digit(json[digit], 16);
        }
        if (!valid) {
            throw new BadMessageException(
                    BadMessageException.Kind.MALFORMED,
                    "a JSON escape",
                    BadMessageException.quote(new String(json, at, length, UTF_8)));
        }
        return (char) unit;
    }
}
