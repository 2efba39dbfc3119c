package dev.polytopic.contract;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import java.math.BigDecimal;
import java.util.concurrent.atomic.AtomicInteger;

/** A reader that fails partway through a value, as one does over a column whose value does not fit. */
final class FailingReader implements ValueReader {
    private final ValueReader source;
    private final AtomicInteger readsLeft;

    /** Fails when the count, which its children share, is used up. */
    FailingReader(ValueReader source, AtomicInteger readsLeft) {
        this.source = source;
        this.readsLeft = readsLeft;
    }

    @Override
    public int size() {
        return source.size();
    }

    @Override
    public boolean isNull(int position) {
        return next().isNull(position);
    }

    @Override
    public boolean readBoolean(int position) {
        return next().readBoolean(position);
    }

    @Override
    public long readLong(int position) {
        return next().readLong(position);
    }

    @Override
    public float readFloat(int position) {
        return next().readFloat(position);
    }

    @Override
    public double readDouble(int position) {
        return next().readDouble(position);
    }

    @Override
    public BigDecimal readDecimal(int position) {
        return next().readDecimal(position);
    }

    @Override
    public Slice readUtf8(int position) {
        return padded(next().readUtf8(position));
    }

    @Override
    public Slice readBytes(int position) {
        return padded(next().readBytes(position));
    }

    @Override
    public ValueReader child(int position) {
        return new FailingReader(next().child(position), readsLeft);
    }

    private ValueReader next() {
        if (readsLeft.getAndDecrement() <= 0) {
            throw new BadMessageException(BadMessageException.Kind.VALUE, "a value that fits", "one that does not");
        }
        return source;
    }

    /** Spark's slices lie within larger arrays. */
    private static Slice padded(Slice slice) {
        byte[] larger = new byte[slice.length() + 2];
        System.arraycopy(slice.array(), slice.offset(), larger, 1, slice.length());
        return new Slice(larger, 1, slice.length());
    }
}
