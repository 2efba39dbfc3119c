package dev.polytopic.avro.internal;

import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Writes Avro's binary encoding to a buffer that is kept between messages. Not thread-safe. */
final class AvroOutput {
    private static final int MAX_VARINT_BYTES = 10;
    private static final VarHandle FLOATS =
            MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle DOUBLES =
            MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);

    private final OutputBuffer buffer = new OutputBuffer();
    private long emptyValues;

    void reset() {
        buffer.setSize(0);
        emptyValues = 0;
    }

    int size() {
        return buffer.size();
    }

    void writeByte(int value) {
        buffer.write(value);
    }

    void writeLong(long value) {
        byte[] bytes = buffer.reserve(MAX_VARINT_BYTES);
        int at = buffer.size();
        long zigzag = (value << 1) ^ (value >> (Long.SIZE - 1));
        for (; (zigzag & ~0x7FL) != 0; zigzag >>>= 7) {
            bytes[at++] = (byte) (zigzag | 0x80);
        }
        bytes[at] = (byte) zigzag;
        buffer.setSize(at + 1);
    }

    void writeFloat(float value) {
        FLOATS.set(buffer.reserve(Float.BYTES), buffer.size(), value);
        buffer.setSize(buffer.size() + Float.BYTES);
    }

    void writeDouble(double value) {
        DOUBLES.set(buffer.reserve(Double.BYTES), buffer.size(), value);
        buffer.setSize(buffer.size() + Double.BYTES);
    }

    /** Writes a length and then the bytes. */
    void writeSized(Slice bytes) {
        writeLong(bytes.length());
        buffer.write(bytes);
    }

    void writeRaw(Slice bytes) {
        buffer.write(bytes);
    }

    void writeRaw(byte[] bytes) {
        buffer.write(bytes);
    }

    /** Refuses as many items of no bytes as a parser would. */
    void countEmpty(int items, int valuesEach) {
        emptyValues += (long) items * valuesEach;
        if (emptyValues > AvroInput.MAX_EMPTY_VALUES) {
            throw AvroInput.tooManyEmptyValues(items);
        }
    }

    byte[] toArray() {
        return buffer.toArray();
    }
}
