package dev.polytopic.value.internal;

import dev.polytopic.value.Slice;

/** The zero bytes that a producer in C leaves after its text. */
public final class ZeroBytes {
    private ZeroBytes() {}

    /** Text without its trailing zero bytes. A message of nothing else keeps one, so that it does not read as empty. */
    public static Slice trim(Slice text) {
        int length = text.length();
        while (length > 1 && text.array()[text.offset() + length - 1] == 0) {
            length--;
        }
        return length == text.length() ? text : new Slice(text.array(), text.offset(), length);
    }
}
