package dev.polytopic.internal.binding;

import java.util.Locale;

/** How a value wraps a database's change, by the option {@code envelope}. {@link #toString()} is the option's word. */
public enum EnvelopeName {
    /** An event of one of Debezium's relational connectors. Only here is the schema that of the whole message. */
    DEBEZIUM,

    /** The row of such an event, with {@code __deleted} beside its columns. */
    DEBEZIUM_FLAT,

    DEBEZIUM_MONGODB,
    CANAL,
    MAXWELL,
    GOLDENGATE,
    DMS,

    /** The value is plain, whatever it looks like. */
    NONE;

    /** Whether the schema describes only the rows inside a message. See {@link WrappedRows}. */
    public boolean wrapsRows() {
        return this != DEBEZIUM && this != DEBEZIUM_FLAT && this != NONE;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
