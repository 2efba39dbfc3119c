package dev.polytopic.xml.internal;

import java.util.Arrays;

/**
 * The text of the elements that are open, outermost first. A reader notes the {@link #size}, lets its element's text
 * gather above that, and truncates when done. It belongs to one task.
 */
final class TextStack {
    private char[] chars = new char[256];
    private int size;

    int size() {
        return size;
    }

    char[] array() {
        return chars;
    }

    void push(char[] source, int offset, int length) {
        System.arraycopy(source, offset, reserve(length), size, length);
        size += length;
    }

    void push(String source) {
        source.getChars(0, source.length(), reserve(source.length()), size);
        size += source.length();
    }

    void truncate(int newSize) {
        size = newSize;
    }

    /** The text from a place on. */
    String from(int start) {
        return new String(chars, start, size - start);
    }

    /** The text from a place on, which is taken off. */
    String pop(int start) {
        String top = from(start);
        size = start;
        return top;
    }

    boolean isBlank(int start) {
        for (int at = start; at < size; at++) {
            if (chars[at] > ' ') {
                return false;
            }
        }
        return true;
    }

    private char[] reserve(int count) {
        if (count > chars.length - size) {
            chars = Arrays.copyOf(chars, Math.max(size + count, size + (size >> 1)));
        }
        return chars;
    }
}
