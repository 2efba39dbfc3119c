package dev.polytopic.json.internal;

import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A name as it is usually written: in double quotes, with the colon right after. Most fit two words. */
final class Label {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int TWO_WORDS = 2 * Long.BYTES;

    private final byte[] bytes;
    private final long first;
    private final long firstMask;
    private final long second;
    private final long secondMask;

    Label(byte[] name) {
        OutputBuffer label = new OutputBuffer();
        JsonStrings.quote(Slice.of(name), label);
        label.write(':');
        bytes = label.toArray();
        byte[] padded = Arrays.copyOf(bytes, TWO_WORDS);
        byte[] mask = new byte[TWO_WORDS];
        Arrays.fill(mask, 0, Math.min(bytes.length, TWO_WORDS), (byte) -1);
        first = word(padded, 0);
        firstMask = word(mask, 0);
        second = word(padded, Long.BYTES);
        secondMask = word(mask, Long.BYTES);
    }

    int length() {
        return bytes.length;
    }

    void writeTo(OutputBuffer out) {
        if (bytes.length > TWO_WORDS) {
            out.write(bytes);
            return;
        }
        byte[] target = out.reserve(TWO_WORDS);
        WORDS.set(target, out.size(), first);
        WORDS.set(target, out.size() + Long.BYTES, second);
        out.setSize(out.size() + bytes.length);
    }

    /** Whether the label is at a place.  */
    boolean isAt(byte[] json, int at, int end) {
        if (bytes.length <= TWO_WORDS && end - at >= TWO_WORDS) {
            return (((word(json, at) & firstMask) ^ first) | ((word(json, at + Long.BYTES) & secondMask) ^ second))
                    == 0;
        }
        return Arrays.equals(json, at, Math.min(end, at + bytes.length), bytes, 0, bytes.length);
    }

    private static long word(byte[] bytes, int at) {
        return (long) WORDS.get(bytes, at);
    }
}
