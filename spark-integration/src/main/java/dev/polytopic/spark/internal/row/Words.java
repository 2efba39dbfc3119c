package dev.polytopic.spark.internal.row;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A growing byte array that is filled in 8-byte words, as Spark's row format is. */
final class Words {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());
    private static final VarHandle SHORTS =
            MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.nativeOrder());

    private byte[] bytes = new byte[512];
    private int size;

    static int roundUp(int length) {
        return Math.addExact(length, 7) & ~7;
    }

    /** An offset and a length in one word. */
    static long span(int offset, int length) {
        return ((long) offset << 32) | length;
    }

    static int offsetOf(long span) {
        return (int) (span >>> 32);
    }

    static int lengthOf(long span) {
        return (int) span;
    }

    byte[] array() {
        return bytes;
    }

    int size() {
        return size;
    }

    void truncate(int length) {
        size = length;
    }

    /** Appends room for some bytes, padded with zeros to a whole word, and gives its offset. */
    int allocate(int length) {
        int start = size;
        int end = Math.addExact(start, roundUp(length));
        if (end > bytes.length) {
            grow(end);
        }
        if (end > start) {
            LONGS.set(bytes, end - Long.BYTES, 0L);
        }
        size = end;
        return start;
    }

    private void grow(int least) {
        bytes = Arrays.copyOf(bytes, Math.max(least, size + (size >> 1)));
    }

    /** Appends a copy of some bytes, and gives its offset. */
    int append(byte[] source, int offset, int length) {
        int start = allocate(length);
        System.arraycopy(source, offset, bytes, start, length);
        return start;
    }

    void putWord(int offset, long value) {
        LONGS.set(bytes, offset, value);
    }

    void put(int offset, int width, long value) {
        switch (width) {
            case Long.BYTES -> LONGS.set(bytes, offset, value);
            case Integer.BYTES -> INTS.set(bytes, offset, (int) value);
            case Short.BYTES -> SHORTS.set(bytes, offset, (short) value);
            default -> bytes[offset] = (byte) value;
        }
    }

    /** Appends a bit set for some places, all clear, and gives its offset. */
    int appendBitSet(int places) {
        int start = allocate((places + 63) / 64 * Long.BYTES);
        for (int at = start; at < size; at += Long.BYTES) {
            putWord(at, 0);
        }
        return start;
    }

    void setBit(int bitSet, int index) {
        int at = bitSet + (index >> 6) * Long.BYTES;
        putWord(at, (long) LONGS.get(bytes, at) | (1L << index));
    }
}
