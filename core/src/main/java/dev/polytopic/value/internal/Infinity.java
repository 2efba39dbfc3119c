package dev.polytopic.value.internal;

import java.util.OptionalLong;

/**
 * Maps PostgreSQL's {@code infinity} and {@code -infinity}, which Spark's timestamps lack. They read as the numbers
 * that its JDBC driver and Debezium use for them, taken as microseconds: some 290,000 years away, so they still sort
 * correctly.
 */
public final class Infinity {
    private static final long LATEST = 9_223_372_036_825_200_000L;
    private static final long EARLIEST = -9_223_372_036_832_400_000L;

    private Infinity() {}

    /** The microseconds of one of the two words. */
    public static OptionalLong named(String text) {
        return switch (text) {
            case "infinity" -> OptionalLong.of(LATEST);
            case "-infinity" -> OptionalLong.of(EARLIEST);
            default -> OptionalLong.empty();
        };
    }

    /** Whether a count is one of the two, which Debezium also sends for a timestamp in milliseconds. */
    public static boolean isMillis(long count) {
        return count == LATEST || count == EARLIEST;
    }

    /** Whether Debezium sends this count for one of the two, in a column of microseconds. */
    public static boolean isMicros(long count) {
        return isMillis(count) || count == Long.MAX_VALUE || count == Long.MIN_VALUE;
    }

    /** Whether it sends this count of days. */
    public static boolean isDays(long count) {
        return count == 2_146_033_979 || count == -2_147_472_691;
    }
}
