package dev.polytopic.protobuf.internal.write;

import com.google.protobuf.CodedOutputStream;
import dev.polytopic.protobuf.internal.mapping.Limits;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Builds a message in one pass. {@code CodedOutputStream} needs each length before its content, which would mean
 * reading every value twice; here a length gets one byte, and the content moves if it turns out to need more.
 */
final class WireOutput {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int MAX_VARINT_BYTES = 10;

    private final OutputBuffer buffer = new OutputBuffer();
    private final Limits limits;
    private int depth;

    WireOutput(Limits limits) {
        this.limits = limits;
    }

    static int tag(int number, int wireType) {
        return number << 3 | wireType;
    }

    void start() {
        depth = 0;
        buffer.setSize(0);
    }

    byte[] toArray() {
        return buffer.toArray();
    }

    int size() {
        return buffer.size();
    }

    void truncate(int size) {
        buffer.setSize(size);
    }

    void descend() {
        if (++depth > limits.maxDepth()) {
            throw limits.tooDeep();
        }
    }

    void ascend() {
        depth--;
    }

    void writeTag(int tag) {
        writeVarint(Integer.toUnsignedLong(tag));
    }

    void writeVarint(long value) {
        buffer.setSize(putVarint(buffer.reserve(MAX_VARINT_BYTES), buffer.size(), value));
    }

    void writeFixed32(int value) {
        INTS.set(buffer.reserve(Integer.BYTES), buffer.size(), value);
        buffer.setSize(buffer.size() + Integer.BYTES);
    }

    void writeFixed64(long value) {
        LONGS.set(buffer.reserve(Long.BYTES), buffer.size(), value);
        buffer.setSize(buffer.size() + Long.BYTES);
    }

    void writeDelimited(Slice bytes) {
        writeVarint(bytes.length());
        buffer.write(bytes);
    }

    /** Starts a length-delimited value, and gives the mark to {@link #close} it with. */
    int open() {
        buffer.write(0);
        return buffer.size();
    }

    void close(int mark) {
        int length = buffer.size() - mark;
        int extra = CodedOutputStream.computeUInt32SizeNoTag(length) - 1;
        byte[] bytes = buffer.reserve(extra);
        if (extra > 0) {
            System.arraycopy(bytes, mark, bytes, mark + extra, length);
            buffer.setSize(buffer.size() + extra);
        }
        putVarint(bytes, mark - 1, length);
    }

    private static int putVarint(byte[] bytes, int offset, long value) {
        int at = offset;
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            bytes[at++] = (byte) (rest | 0x80);
        }
        bytes[at] = (byte) rest;
        return at + 1;
    }
}
