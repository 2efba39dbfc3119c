package dev.polytopic.codec.internal;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;

/** The errors for messages that exceed a limit, so that every codec words them alike. */
public final class Limits {
    /** The most fields that inference proposes. */
    public static final int INFERRED_FIELDS = 10_000;

    private Limits() {}

    /** A message nests deeper than this setting of {@code maxDepth}. */
    public static BadMessageException tooDeep(int maxDepth) {
        return tooDeep(maxDepth, Integer.MAX_VALUE);
    }

    /** The same, for a recursive parser, which caps {@code maxDepth} at what its stack can hold. */
    public static BadMessageException tooDeep(int maxDepth, int deepest) {
        return tooMany(maxDepth, "levels of nesting")
                .withHint(maxDepth < deepest ? "raise maxDepth" : "maxDepth counts up to " + deepest);
    }

    /** A message has a value in a field of a recursive schema that {@code recursionDepth} leaves out. */
    public static BadMessageException pastRecursionDepth() {
        return new BadMessageException(Kind.LIMIT, "the recursion to end", "another level")
                .withHint("raise recursionDepth");
    }

    /** A message is larger than this setting of {@code maxMessageBytes}, by what was found. */
    public static BadMessageException tooLarge(int maxBytes, String found) {
        return new BadMessageException(Kind.LIMIT, "at most " + maxBytes + " bytes", found)
                .withHint("raise maxMessageBytes");
    }

    /** A message has more of some things than a fixed limit allows. */
    public static BadMessageException tooMany(int most, String things) {
        return new BadMessageException(Kind.LIMIT, "at most " + most + " " + things, "more");
    }
}
