package dev.polytopic.codec;

import dev.polytopic.value.ValueReader;

/** Joins records into one message after another, for {@code records: many}. Each task has its own. */
public interface RecordSerializer {
    /** Starts a message, and drops whatever a failed one left. */
    void open();

    /**
     * Adds the record at a position of {@code in}, which is never null.
     *
     * @throws dev.polytopic.value.BadMessageException if the format cannot hold this value
     */
    void add(ValueReader in, int position);

    /** Gives the message, which may have no records, in a new array. */
    byte[] finish();
}
