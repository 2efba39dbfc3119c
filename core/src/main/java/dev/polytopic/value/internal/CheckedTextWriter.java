package dev.polytopic.value.internal;

import dev.polytopic.value.ValueWriter;

/** A writer that need not check text again, where a parser has checked its whole message. */
public interface CheckedTextWriter {
    /** As {@link ValueWriter#writeUtf8}, for bytes that are known to be UTF-8. */
    void writeCheckedUtf8(int position, byte[] utf8, int offset, int length);
}
