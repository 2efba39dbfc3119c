package dev.polytopic.token.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.internal.EightBytes;
import java.util.HexFormat;

/** Escapes and unescapes JSON strings without leaving UTF-8. */
public final class JsonStrings {
    /** Jackson's limit on a name, which applies to map keys too. */
    public static final int MAX_NAME_BYTES = 50_000;

    private static final String SHORT_ESCAPES = "\"\\bfnrt/'";
    private static final String SHORT_ESCAPED = "\"\\\b\f\n\r\t/'";
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final int UNICODE_ESCAPE_LENGTH = 6;

    private static final long EACH_BYTE = 0x0101010101010101L;

    private JsonStrings() {}

    /** Where the first quote, backslash or control character is, or else {@code end}. It looks at eight bytes at once. */
    public static int plainEnd(byte[] text, int start, int end, int quote) {
        int at = start;
        for (; at < end && at <= text.length - Long.BYTES; at += Long.BYTES) {
            long word = EightBytes.get(text, at);
            long found = below(word, ' ') | below(word ^ (quote * EACH_BYTE), 1) | below(word ^ ('\\' * EACH_BYTE), 1);
            if (found != 0) {
                return Math.min(end, at + Long.numberOfTrailingZeros(found) / Byte.SIZE);
            }
        }
        while (at < end && text[at] != quote && text[at] != '\\' && (text[at] & 0xFF) >= ' ') {
            at++;
        }
        return Math.min(end, at);
    }

    /** The lowest bit set lies in the first byte that is below the limit. */
    private static long below(long word, int limit) {
        return (word - limit * EACH_BYTE) & ~word & (EACH_BYTE << 7);
    }

    /** The length of the standard escape at this index, or 0 if there is none. */
    public static int escapeLength(byte[] json, int at, int end) {
        if (json[at] != '\\' || at + 1 == end || json[at + 1] == '\'') {
            return 0;
        }
        return SHORT_ESCAPES.indexOf(json[at + 1]) >= 0
                ? 2
                : isUnicodeEscape(json, at, end) ? UNICODE_ESCAPE_LENGTH : 0;
    }

    /** Appends text in quotes. */
    public static void quote(byte[] utf8, int offset, int length, OutputBuffer out) {
        out.write('"');
        int end = offset + length;
        for (int at = offset; at < end; at++) {
            int plainEnd = plainEnd(utf8, at, end, '"');
            out.write(utf8, at, plainEnd - at);
            at = plainEnd;
            if (at < end) {
                escape(utf8[at], out);
            }
        }
        out.write('"');
    }

    public static void quote(Slice utf8, OutputBuffer out) {
        quote(utf8.array(), utf8.offset(), utf8.length(), out);
    }

    /**
     * Appends the content of the string whose opening quote is at {@code start}.
     *
     * @param anyEscape whether a backslash before a character that needs none is dropped
     */
    public static void unquote(byte[] json, int start, int end, boolean anyEscape, OutputBuffer out) {
        int at = start + 1;
        while (at < end && json[at] != json[start]) {
            if (json[at] != '\\') {
                int plainEnd = plainEnd(json, at + 1, end, json[start]);
                out.write(json, at, plainEnd - at);
                at = plainEnd;
            } else if (at + 1 < end && SHORT_ESCAPES.indexOf(json[at + 1]) >= 0) {
                out.write(SHORT_ESCAPED.charAt(SHORT_ESCAPES.indexOf(json[at + 1])));
                at += 2;
            } else if (at + 1 < end && json[at + 1] != 'u') {
                if (!anyEscape) {
                    throw notAnEscape(json, at, end).withHint("set allowBackslashEscapingAnyCharacter to read it");
                }
                out.write(json[at + 1]);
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
        if (!isUnicodeEscape(json, at, end)) {
            throw notAnEscape(json, at, end);
        }
        int unit = 0;
        for (int digit = at + 2; digit < at + UNICODE_ESCAPE_LENGTH; digit++) {
            unit = unit * 16 + HexFormat.fromHexDigit(json[digit]);
        }
        return (char) unit;
    }

    private static BadMessageException notAnEscape(byte[] json, int at, int end) {
        String found = new String(json, at, Math.min(UNICODE_ESCAPE_LENGTH, end - at), UTF_8);
        return new BadMessageException(
                BadMessageException.Kind.MALFORMED, "a JSON escape", BadMessageException.quote(found));
    }

    private static boolean isUnicodeEscape(byte[] json, int at, int end) {
        boolean valid = end - at >= UNICODE_ESCAPE_LENGTH && json[at + 1] == 'u';
        for (int digit = at + 2; valid && digit < at + UNICODE_ESCAPE_LENGTH; digit++) {
            valid = HexFormat.isHexDigit(json[digit]);
        }
        return valid;
    }
}
