package dev.polytopic.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** A view of part of a byte array. It copies nothing, and its user must not change the bytes. */
public final class Slice {
    private final byte[] array;
    private final int offset;
    private final int length;

    /** A view of {@code length} bytes from {@code offset}. */
    public Slice(byte[] array, int offset, int length) {
        this.array = array;
        this.offset = offset;
        this.length = length;
    }

    /** A view of a whole array. */
    public static Slice of(byte[] array) {
        return new Slice(array, 0, array.length);
    }

    /** The array behind the view. */
    public byte[] array() {
        return array;
    }

    /** Where the view starts in the array. */
    public int offset() {
        return offset;
    }

    /** How many bytes the view has. */
    public int length() {
        return length;
    }

    /** A copy of the bytes. */
    public byte[] toArray() {
        return Arrays.copyOfRange(array, offset, offset + length);
    }

    /** The bytes read as UTF-8. */
    @Override
    public String toString() {
        return new String(array, offset, length, UTF_8);
    }
}
