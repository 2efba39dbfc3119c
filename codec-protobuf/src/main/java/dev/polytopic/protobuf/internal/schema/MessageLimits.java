package dev.polytopic.protobuf.internal.schema;

import dev.polytopic.codec.internal.Limits;
import dev.polytopic.value.BadMessageException;

/**
 * The bounds on one message.
 *
 * @param maxDepth how deep messages, groups and JSON may nest
 * @param maxMessageBytes the largest message
 */
public record MessageLimits(int maxDepth, int maxMessageBytes) {
    /** Readers and writers recurse, so no setting may take them past what a thread's stack holds. */
    private static final int DEEPEST = 1000;

    /** Lowers a depth that the stack could not hold. */
    public MessageLimits {
        maxDepth = Math.min(maxDepth, DEEPEST);
    }

    /** The error for a message that nests deeper. */
    public BadMessageException tooDeep() {
        return Limits.tooDeep(maxDepth, DEEPEST);
    }
}
