package dev.polytopic.value;

import java.io.OutputStream;
import java.util.Arrays;

/** A growing byte array for a serializer to keep between messages. Not thread-safe. */
public final class OutputBuffer extends OutputStream {
    private byte[] bytes = new byte[256];
    private int size;

    /** An empty buffer. */
    public OutputBuffer() {}

    /** How many bytes have been written. */
    public int size() {
        return size;
    }

    /** Moves the end: to 0 to start a message, or past bytes that were put into a {@linkplain #reserve reserve}. */
    public void setSize(int size) {
        this.size = size;
    }

    /** Makes room for {@code count} more bytes, and gives the array, which is valid until the buffer next grows. */
    public byte[] reserve(int count) {
        if (count > bytes.length - size) {
            grow(count);
        }
        return bytes;
    }

    /** By half of its capacity at least, so that a caller who reserves a little more each time causes few copies. */
    private void grow(int count) {
        bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, count), bytes.length + (bytes.length >> 1)));
    }

    @Override
    public void write(int oneByte) {
        reserve(1)[size++] = (byte) oneByte;
    }

    @Override
    public void write(byte[] source) {
        write(source, 0, source.length);
    }

    @Override
    public void write(byte[] source, int offset, int length) {
        System.arraycopy(source, offset, reserve(length), size, length);
        size += length;
    }

    /** Appends the bytes of a slice. */
    public void write(Slice slice) {
        write(slice.array(), slice.offset(), slice.length());
    }

    /** A view of what has been written, valid until the next write. */
    public Slice slice() {
        return new Slice(bytes, 0, size);
    }

    /** A copy of what has been written. */
    public byte[] toArray() {
        return Arrays.copyOf(bytes, size);
    }
}
