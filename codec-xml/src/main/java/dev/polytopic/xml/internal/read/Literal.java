package dev.polytopic.xml.internal.read;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.polytopic.value.internal.EightBytes;
import java.util.Arrays;

/** Some ASCII that a document is expected to have. Up to 16 bytes of it are compared at once. Immutable. */
final class Literal {
    private static final int SHORT = 2 * Long.BYTES;

    final int length;

    private final byte[] bytes;
    private final long first;
    private final long firstMask;
    private final long second;
    private final long secondMask;

    Literal(String text) {
        bytes = text.getBytes(US_ASCII);
        length = bytes.length;
        first = EightBytes.at(bytes, 0);
        firstMask = maskOf(length);
        second = EightBytes.at(bytes, Long.BYTES);
        secondMask = maskOf(length - Long.BYTES);
    }

    private static long maskOf(int count) {
        return count >= Long.BYTES ? -1 : (1L << (Math.max(0, count) * Byte.SIZE)) - 1;
    }

    boolean isAt(byte[] text, int at, int end) {
        if (length > SHORT || at > end - SHORT) {
            return length <= end - at && Arrays.equals(text, at, at + length, bytes, 0, length);
        }
        return (((EightBytes.get(text, at) & firstMask) ^ first)
                        | ((EightBytes.get(text, at + Long.BYTES) & secondMask) ^ second))
                == 0;
    }
}
