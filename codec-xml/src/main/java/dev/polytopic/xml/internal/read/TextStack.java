package dev.polytopic.xml.internal.read;

import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;

/**
 * The text of the elements that are open, outermost first, as UTF-8. A reader notes the {@link #size}, lets its
 * element's text gather above that, and truncates when done. Each task has its own.
 */
public final class TextStack {
    private final OutputBuffer utf8 = new OutputBuffer();

    public int size() {
        return utf8.size();
    }

    byte[] array() {
        return utf8.reserve(0);
    }

    void push(Slice text) {
        utf8.write(text);
    }

    void push(String text) {
        utf8.write(Utf8.encode(text));
    }

    void truncate(int newSize) {
        utf8.setSize(newSize);
    }

    /** The text from an index on. */
    String from(int start) {
        return new Slice(array(), start, size() - start).toString();
    }

    /** The text from an index on, which is taken off. */
    public String pop(int start) {
        String top = from(start);
        truncate(start);
        return top;
    }

    public boolean isBlank(int start) {
        for (int at = start; at < size(); at++) {
            if (!isBlankAt(at)) {
                return false;
            }
        }
        return true;
    }

    boolean isBlankAt(int at) {
        return (array()[at] & 0xFF) <= ' ';
    }
}
