package dev.polytopic.internal.change;

import org.jspecify.annotations.Nullable;

/** Reads one change-data-capture tool's envelope. Rows stay JSON text, for the user's schema. Immutable. */
public interface Dialect {
    /** The DDL of the envelope's fields. A row is a STRING in it. */
    String fields();

    /**
     * The event in a message.
     *
     * @param key the message's key, if it has one and that is known
     * @throws dev.polytopic.value.BadMessageException if this tool cannot have written it
     */
    Event read(Fields message, byte @Nullable [] key);

    /** Whether its messages may name the columns that identify a row. */
    default boolean namesKeys() {
        return false;
    }

    /** Whether a column that is absent from an update is unchanged, as opposed to null. */
    default boolean omitsUnchanged() {
        return false;
    }
}
