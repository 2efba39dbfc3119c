package dev.polytopic.codec;

import dev.polytopic.value.ValueWriter;

/** Turns messages into values. Each task has its own, so it may keep buffers. */
@FunctionalInterface
public interface Parser {
    /**
     * Writes a message's value to position 0 of {@code out}. Tombstones never come here, and the message must not be changed. After a failure, the next
     * message must parse as if nothing had happened.
     *
     * @throws dev.polytopic.value.BadMessageException if the message is at fault; any other exception fails the task
     */
    void parse(byte[] message, Headers headers, ValueWriter out);
}
