package dev.polytopic.avro.internal.read;

import dev.polytopic.avro.internal.schema.SchemaMismatch;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;

/** Reads one value into a position. Readers keep no state, so tasks share them. */
@FunctionalInterface
public interface PartReader extends Grammar.Reader<AvroInput> {

    static PartReader failing(SchemaMismatch mismatch) {
        return (in, out, position) -> {
            throw mismatch.toBadMessage();
        };
    }

    /** Reads a message's one value, by the grammar if the writer can follow it. */
    default void readValue(AvroInput in, ValueWriter out) {
        int start = in.position();
        if (!(out instanceof Grammar.Follower follower && follower.follows(this, in))) {
            in.restartAt(start);
            read(in, out, 0);
        }
    }

    /** Reads the rest of a message as its value. */
    default void readMessage(AvroInput in, ValueWriter out) {
        readValue(in, out);
        in.expectEnd();
    }
}
