package dev.polytopic.codec;

import dev.polytopic.value.ValueWriter;

/**
 * Steps through the records of one message after another, for {@code records: many}. Each task has its own. Both
 * methods throw {@link dev.polytopic.value.BadMessageException} if the message is at fault.
 */
public interface RecordParser {
    /** Starts a message, which must not be changed, and drops whatever the last one left. */
    void open(byte[] message, Headers headers);

    /** Writes the next record to a position of {@code out}. At the message's end it writes nothing and gives false. */
    boolean parseNext(ValueWriter out, int position);
}
