package dev.polytopic.value;

import java.math.BigDecimal;

/**
 * Takes the parts of one struct, array or map from a parser, by position.
 *
 * <ul>
 *   <li>A struct's positions are its fields, written in any order. A field that is never written is null, and one that
 *       is written twice keeps the later value.
 *   <li>An array grows when position {@link #size()} is written. Earlier positions cannot be written again.
 *   <li>A map is an array of entries: {@code map.child(map.size())} opens a struct of the key and the value. Of two
 *       entries with one key, the later is kept.
 * </ul>
 *
 * <p>The writer guards the type, so a parser need not: a number that does not fit, text that is not Unicode, and a NOT
 * NULL field left null all end in a {@link BadMessageException}. Calling a method that is not meant for the type at
 * that position is a bug. Arrays passed in, other than the message itself, are copied before the call returns.
 */
public interface ValueWriter {
    /** How many fields the struct has, or how many elements or entries have been written so far. */
    int size();

    /** Whether a position holds a value that is not null. */
    boolean has(int position);

    /**
     * What is needed of a position, which is less than its value if the query does not select it. The answer is the same
     * for every message, and for every element of an array. Of a map's keys, the value is needed.
     */
    default Need need(int position) {
        return Need.VALUE;
    }

    /** Notes that a scalar is good and not null. Only where no more than a {@link Need#CHECK} is needed. */
    default void writeChecked(int position) {
        throw new IllegalStateException("the value at position " + position + " is needed");
    }

    /** Writes null, replacing whatever a struct's field held. */
    void writeNull(int position);

    /** Writes a BOOLEAN. */
    void writeBoolean(int position, boolean value);

    /**
     * Writes an integer of any width, a DATE as days since 1970, a TIMESTAMP or TIMESTAMP_NTZ as microseconds since
     * 1970, or an INTERVAL as microseconds.
     */
    void writeLong(int position, long value);

    /** Writes a FLOAT. */
    void writeFloat(int position, float value);

    /** Writes a DOUBLE. */
    void writeDouble(int position, double value);

    /** Writes a DECIMAL of any scale. One that would have to be rounded is bad. */
    void writeDecimal(int position, BigDecimal value);

    /** Writes a DECIMAL from its digits at the type's own scale: 1250 is 12.50 in a DECIMAL(5,2). */
    void writeUnscaled(int position, long digits);

    /** Writes a STRING from UTF-8 bytes, which the writer checks. */
    void writeUtf8(int position, byte[] bytes, int offset, int length);

    /** Writes a STRING. */
    default void writeString(int position, String value) {
        byte[] bytes = Utf8.encode(value);
        writeUtf8(position, bytes, 0, bytes.length);
    }

    /** Writes a BINARY. */
    void writeBytes(int position, byte[] bytes, int offset, int length);

    /**
     * Opens the struct, array or map at a position, empty at first. Nothing needs closing.
     *
     * <p>Asking a struct again for the same field continues that child, so repeated elements may be scattered over a
     * message; {@link #writeNull} discards it. The child of an array or map is valid until the next position is
     * written.
     */
    ValueWriter child(int position);
}
