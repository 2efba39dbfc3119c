package dev.polytopic.avro.internal;

import dev.polytopic.value.ValueWriter;

/** Reads one value into a position. Readers keep no state, so tasks share them. */
@FunctionalInterface
interface PartReader {
    /** Reads no bytes and writes no value. */
    PartReader NOTHING = (in, out, position) -> {};

    void read(AvroInput in, ValueWriter out, int position);

    /** Reads the rest of a message as its value. */
    default void readMessage(AvroInput in, ValueWriter out) {
        read(in, out, 0);
        in.expectEnd();
    }
}
