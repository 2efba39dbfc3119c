package dev.polytopic.registry;

import dev.polytopic.value.ValueWriter;

/** Parses what follows a frame, with the contract of a {@link dev.polytopic.codec.Parser}. Each task has its own. */
@FunctionalInterface
public interface PayloadParser {
    /**
     * Writes the value that runs from {@code offset} to the message's end, which may be no bytes, to position 0.
     *
     * @throws dev.polytopic.value.BadMessageException if the payload is at fault
     */
    void parse(byte[] message, int offset, ValueWriter out);
}
