package dev.polytopic.spark.offsets;

import org.jspecify.annotations.Nullable;

/** Says that stored offsets cannot be read, written or followed. The store is as it was. */
public final class OffsetStoreException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** With what happened and what to do. */
    public OffsetStoreException(String message) {
        super(message);
    }

    /** With what happened, what to do, and the failure behind it. */
    public OffsetStoreException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    static OffsetStoreException overtaken(OffsetStore store, @Nullable Throwable cause) {
        return new OffsetStoreException(
                "another run committed to " + store + " while this one worked, so this commit is refused."
                        + " Both may have processed the same messages; run one at a time",
                cause);
    }
}
