package dev.polytopic.spark.errors;

import java.io.Serializable;

/**
 * How many messages were read, by what became of them.
 *
 * @param good those that parsed
 * @param tombstones those without a value
 * @param bad those whose key or value did not parse, whatever the mode did with them
 */
public record Counts(long good, long tombstones, long bad) implements Serializable {
    /** No messages. */
    public static final Counts NONE = new Counts(0, 0, 0);

    /** All three together. */
    public long total() {
        return good + tombstones + bad;
    }

    /** The sums with other counts. */
    public Counts plus(Counts other) {
        return new Counts(good + other.good, tombstones + other.tombstones, bad + other.bad);
    }
}
