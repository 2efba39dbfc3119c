package dev.polytopic.value.internal;

import dev.polytopic.value.ValueWriter;

/** The scalars that a {@link VarintInput} reads by itself, and that are written as they are read. */
public enum PlainScalar {
    /** Takes no bytes. */
    NULL,
    BOOLEAN,
    INT,
    LONG,
    FLOAT,
    DOUBLE,
    TEXT,
    BYTES;

    public void read(VarintInput in, ValueWriter out, int position) {
        switch (this) {
            case NULL -> out.writeNull(position);
            case BOOLEAN -> out.writeBoolean(position, in.readBoolean());
            case INT -> out.writeLong(position, in.readInt());
            case LONG -> out.writeLong(position, in.readLong());
            case FLOAT -> out.writeFloat(position, in.readFloat());
            case DOUBLE -> out.writeDouble(position, in.readDouble());
            case TEXT -> {
                int length = in.readLength();
                out.writeUtf8(position, in.bytes(), in.take(length), length);
            }
            case BYTES -> {
                int length = in.readLength();
                out.writeBytes(position, in.bytes(), in.take(length), length);
            }
        }
    }

    public void skip(VarintInput in) {
        switch (this) {
            case NULL -> {}
            case BOOLEAN -> in.readBoolean();
            case INT -> in.readInt();
            case LONG -> in.readLong();
            case FLOAT -> in.take(Float.BYTES);
            case DOUBLE -> in.take(Double.BYTES);
            case TEXT, BYTES -> in.take(in.readLength());
        }
    }
}
