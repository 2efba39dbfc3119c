package dev.polytopic.codec;

import dev.polytopic.value.ValueReader;

/** Turns values into messages. Each task has its own, so it may keep buffers. */
@FunctionalInterface
public interface Serializer {
    /**
     * Gives a new array with the message for position 0 of {@code in}, which is never null.
     *
     * @throws dev.polytopic.value.BadMessageException if the format cannot hold this value; any other exception fails
     *     the task
     */
    byte[] serialize(ValueReader in);
}
