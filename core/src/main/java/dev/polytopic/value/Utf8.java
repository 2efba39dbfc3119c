package dev.polytopic.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.value.BadMessageException.Kind;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Strict UTF-8: what the JDK would replace with a question mark is a bad message here. */
public final class Utf8 {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long HIGH_BITS = 0x8080808080808080L;

    private Utf8() {}

    /** Encodes text, and refuses half a surrogate pair. */
    public static byte[] encode(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isSurrogate(c)) {
                if (!Character.isSupplementaryCodePoint(text.codePointAt(i))) {
                    throw new BadMessageException(
                            Kind.ENCODING, "Unicode text", String.format("half a surrogate pair, U+%04X", (int) c));
                }
                i++;
            }
        }
        return text.getBytes(UTF_8);
    }

    /** Refuses bytes that are not UTF-8. */
    public static void check(byte[] bytes, int offset, int length) {
        int end = offset + length;
        for (int at = asciiEnd(bytes, offset, end); at < end; ) {
            int size = sequenceSize(bytes, at, end);
            if (size == 0) {
                throw illFormed(bytes, at, offset, end);
            }
            at = asciiEnd(bytes, at + size, end);
        }
    }

    /** Where the first byte above ASCII is; {@code end} or more if none is before that. */
    private static int asciiEnd(byte[] bytes, int start, int end) {
        int at = start;
        for (int last = end - 4 * Long.BYTES; at <= last; at += 4 * Long.BYTES) {
            long any = word(bytes, at) | word(bytes, at + 8) | word(bytes, at + 16) | word(bytes, at + 24);
            if ((any & HIGH_BITS) != 0) {
                break;
            }
        }
        for (; at < end && at <= bytes.length - Long.BYTES; at += Long.BYTES) {
            long high = word(bytes, at) & HIGH_BITS;
            if (high != 0) {
                return at + Long.numberOfTrailingZeros(high) / Byte.SIZE;
            }
        }
        while (at < end && bytes[at] >= 0) {
            at++;
        }
        return at;
    }

    private static long word(byte[] bytes, int at) {
        return (long) LONGS.get(bytes, at);
    }

    private static BadMessageException illFormed(byte[] bytes, int at, int start, int end) {
        String found = BadMessageException.hex(bytes, at, Math.min(end - at, 4)) + " at byte " + (at - start);
        return new BadMessageException(Kind.ENCODING, "text in the UTF-8 encoding", found);
    }

    /** The length of the well-formed sequence at this index, by table 3-7 of the Unicode standard, or 0. */
    private static int sequenceSize(byte[] bytes, int at, int end) {
        int lead = bytes[at] & 0xFF;
        int size = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
        if (size == 0 || size > end - at) {
            return 0;
        }
        int second = bytes[at + 1] & 0xFF;
        int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        if (second < lowest || second > highest) {
            return 0;
        }
        for (int i = 2; i < size; i++) {
            if ((bytes[at + i] & 0xC0) != 0x80) {
                return 0;
            }
        }
        return size;
    }
}
