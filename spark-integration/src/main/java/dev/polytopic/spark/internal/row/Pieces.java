package dev.polytopic.spark.internal.row;

import java.util.Arrays;
import java.util.Objects;

/**
 * The strings and bytes of one message's value, each known by a word. Most lie in the message itself and are not
 * copied; the offsets of the others count on from the message's end.
 */
final class Pieces {
    private final Words copies = new Words();
    private byte[] message = {};

    /** Forgets the last message. */
    void reset(byte[] newMessage) {
        message = newMessage;
        copies.truncate(0);
    }

    long add(byte[] source, int offset, int length) {
        return source == message
                ? Words.span(Objects.checkFromIndexSize(offset, length, source.length), length)
                : Words.span(Math.addExact(message.length, copies.append(source, offset, length)), length);
    }

    /** Appends a piece to a row, and gives its offset there. */
    int appendTo(Words row, long piece) {
        return row.append(arrayOf(piece), offsetOf(piece), Words.lengthOf(piece));
    }

    boolean areEqual(long one, long other) {
        int length = Words.lengthOf(one);
        return length == Words.lengthOf(other)
                && Arrays.equals(
                        arrayOf(one),
                        offsetOf(one),
                        offsetOf(one) + length,
                        arrayOf(other),
                        offsetOf(other),
                        offsetOf(other) + length);
    }

    private byte[] arrayOf(long piece) {
        return Words.offsetOf(piece) < message.length ? message : copies.array();
    }

    private int offsetOf(long piece) {
        int offset = Words.offsetOf(piece);
        return offset < message.length ? offset : offset - message.length;
    }
}
