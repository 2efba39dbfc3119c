package dev.polytopic.xml.internal;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import org.jspecify.annotations.Nullable;

/** The tags of one document, in order. Every fault comes out as a {@link BadMessageException}. */
interface Tags extends AutoCloseable {
    /** Moves to the next stop. The text before it is pushed, or without a stack, dropped. */
    Stop next(@Nullable TextStack text);

    /** The tag at a {@link Stop#START}. */
    StartTag tag();

    /** The name at a {@link Stop#EMPTY_ARRAY}. */
    String emptyArrayName();

    /** Whether the last move passed a CDATA section, whose blanks are never indentation. */
    boolean passedCdata();

    @Override
    void close();

    static BadMessageException malformed(int line, int column, String reason) {
        return malformed("at line " + line + ", column " + column + ": " + reason);
    }

    static BadMessageException malformed(String found) {
        return new BadMessageException(Kind.MALFORMED, "well-formed XML", found);
    }
}
