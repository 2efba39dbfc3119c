package dev.polytopic.avro.internal.read;

import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;
import dev.polytopic.value.internal.PlainScalar;

/** Reads a scalar that needs no conversion, or skips it. */
record PlainReader(PlainScalar kind, boolean skips) implements PartReader {
    /** Reads no bytes and writes no value. */
    static final PartReader NOTHING = skipping(PlainScalar.NULL);

    static PartReader of(PlainScalar kind) {
        return new PlainReader(kind, false);
    }

    static PartReader skipping(PlainScalar kind) {
        return new PlainReader(kind, true);
    }

    @Override
    public void read(AvroInput in, ValueWriter out, int position) {
        if (skips) {
            kind.skip(in);
        } else {
            kind.read(in, out, position);
        }
    }

    @Override
    public Grammar<AvroInput> grammar() {
        return new Grammar.Scalar<>(kind);
    }
}
