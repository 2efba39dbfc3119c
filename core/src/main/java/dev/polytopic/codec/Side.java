package dev.polytopic.codec;

import java.util.Locale;

/** Which half of a Kafka record a format describes. {@link #toString()} is {@code key} or {@code value}. */
public enum Side {
    KEY,
    VALUE;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
