package dev.polytopic.internal.convert;

import dev.polytopic.type.Type;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueReader;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.NumberFit;
import java.math.BigDecimal;

/** Holds one converted scalar until it is read. It ignores the position. */
final class Cell implements ValueWriter, ValueReader {
    private final Type type;
    private final OutputBuffer bytes = new OutputBuffer();
    private boolean isNull;
    private long integer;
    private double real;
    private BigDecimal decimal = BigDecimal.ZERO;

    Cell(Type type) {
        this.type = type;
    }

    @Override
    public int size() {
        return 1;
    }

    @Override
    public boolean has(int position) {
        return !isNull;
    }

    @Override
    public boolean isNull(int position) {
        return isNull;
    }

    @Override
    public void writeNull(int position) {
        isNull = true;
    }

    @Override
    public void writeBoolean(int position, boolean value) {
        writeLong(position, value ? 1 : 0);
    }

    @Override
    public void writeLong(int position, long value) {
        integer = NumberFit.integer(type, value);
        isNull = false;
    }

    @Override
    public void writeFloat(int position, float value) {
        writeDouble(position, value);
    }

    @Override
    public void writeDouble(int position, double value) {
        real = value;
        isNull = false;
    }

    @Override
    public void writeDecimal(int position, BigDecimal value) {
        decimal = NumberFit.decimal((Type.Decimal) type, value);
        isNull = false;
    }

    @Override
    public void writeUnscaled(int position, long digits) {
        writeDecimal(position, BigDecimal.valueOf(digits, ((Type.Decimal) type).scale()));
    }

    @Override
    public void writeUtf8(int position, byte[] source, int offset, int length) {
        Utf8.check(source, offset, length);
        writeBytes(position, source, offset, length);
    }

    @Override
    public void writeBytes(int position, byte[] source, int offset, int length) {
        bytes.setSize(0);
        bytes.write(source, offset, length);
        isNull = false;
    }

    @Override
    public boolean readBoolean(int position) {
        return integer != 0;
    }

    @Override
    public long readLong(int position) {
        return integer;
    }

    @Override
    public float readFloat(int position) {
        return (float) real;
    }

    @Override
    public double readDouble(int position) {
        return real;
    }

    @Override
    public BigDecimal readDecimal(int position) {
        return decimal;
    }

    @Override
    public Slice readUtf8(int position) {
        return bytes.slice();
    }

    @Override
    public Slice readBytes(int position) {
        return bytes.slice();
    }

    @Override
    public Cell child(int position) {
        throw new IllegalStateException(type + " has no children");
    }
}
