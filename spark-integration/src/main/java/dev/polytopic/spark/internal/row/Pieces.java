package dev.polytopic.spark.internal.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.value.Utf8;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.Objects;

/**
 * The strings and bytes of one message's value, each known by a word. Most lie in the message itself and are not
 * copied; the offsets of the others count on from the message's end.
 */
final class Pieces {
    private static final int ROOM_BEYOND_ASCII = 1 << 14;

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
                : copied(copies.append(source, offset, length), length);
    }

    /** Adds text as UTF-8. */
    long add(char[] chars, int offset, int length) {
        int start = copies.allocate(length);
        byte[] target = copies.array();
        for (int at = 0; at < length; at++) {
            if (chars[offset + at] >= 0x80) {
                copies.truncate(start);
                return addEncoded(chars, offset, length);
            }
            target[start + at] = (byte) chars[offset + at];
        }
        return copied(start, length);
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

    private long addEncoded(char[] chars, int offset, int length) {
        int room = length + 2 * Math.min(length, ROOM_BEYOND_ASCII);
        int start = copies.allocate(room);
        ByteBuffer target = ByteBuffer.wrap(copies.array(), start, room);
        boolean whole = UTF_8.newEncoder()
                .encode(CharBuffer.wrap(chars, offset, length), target, true)
                .isUnderflow();
        copies.truncate(whole ? Words.roundUp(target.position()) : start);
        if (whole) {
            return copied(start, target.position() - start);
        }
        // Long text far from ASCII, or half a surrogate pair, which this refuses by name.
        byte[] utf8 = Utf8.encode(new String(chars, offset, length));
        return add(utf8, 0, utf8.length);
    }

    private long copied(int offset, int length) {
        return Words.span(Math.addExact(message.length, offset), length);
    }

    private byte[] arrayOf(long piece) {
        return Words.offsetOf(piece) < message.length ? message : copies.array();
    }

    private int offsetOf(long piece) {
        int offset = Words.offsetOf(piece);
        return offset < message.length ? offset : offset - message.length;
    }
}
