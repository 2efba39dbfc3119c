package dev.polytopic.model;

import java.util.Locale;

/** How a topic's batches are compressed. {@link #toString()} is Kafka's name for it. */
public enum Compression {
    NONE,
    GZIP,
    SNAPPY,
    LZ4,
    ZSTD;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
