package dev.polytopic.xml.internal.read;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.polytopic.value.internal.EightBytes;
import java.util.Arrays;

/** Some ASCII that a document is expected to have. Up to 16 bytes of it are compared as two words. Immutable. */
final class Literal {
    private static final int SHORT = 2 * Long.BYTES;

    final int length;

    private final byte[] bytes;
    private final long head;

    /** The last eight bytes, or all if there are fewer. */
    private final long tail;

    private final int spareBits;

    Literal(String text) {
        bytes = text.getBytes(US_ASCII);
        length = bytes.length;
        head = EightBytes.at(bytes, 0);
        tail = EightBytes.at(bytes, Math.max(0, length - Long.BYTES));
        spareBits = Math.max(0, Long.BYTES - length) * Byte.SIZE;
    }

    boolean isAt(byte[] text, int at, int end) {
        if (length > end - at) {
            return false;
        }
        int after = at + length;
        if (length > SHORT || after < Long.BYTES) {
            return Arrays.equals(text, at, after, bytes, 0, length);
        }
        return EightBytes.get(text, after - Long.BYTES) >>> spareBits == tail
                && (length <= Long.BYTES || EightBytes.get(text, at) == head);
    }
}
