package dev.polytopic.value;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;

/** Converts between {@code java.time} and the microseconds that writers and readers use. Finer digits are dropped. */
public final class Micros {
    /** How many microseconds a second has. */
    public static final long PER_SECOND = 1_000_000;

    private Micros() {}

    /** Seconds plus a nanosecond adjustment. A sum past 64 bits of microseconds is a bad message. */
    public static long of(long seconds, long nanos) {
        long micros = Math.floorDiv(nanos, 1000);
        try {
            // Borrowing a second keeps the product in range at the very lowest values.
            return seconds < 0
                    ? Math.addExact(Math.multiplyExact(seconds + 1, PER_SECOND), micros - PER_SECOND)
                    : Math.addExact(Math.multiplyExact(seconds, PER_SECOND), micros);
        } catch (ArithmeticException overflow) {
            throw new BadMessageException(
                    BadMessageException.Kind.VALUE, "a time that fits 64 bits of microseconds", seconds + " seconds");
        }
    }

    /** The value of a TIMESTAMP. */
    public static long of(Instant instant) {
        return of(instant.getEpochSecond(), instant.getNano());
    }

    /** The value of a TIMESTAMP_NTZ. */
    public static long of(LocalDateTime time) {
        return of(time.toInstant(ZoneOffset.UTC));
    }

    /** The value of an INTERVAL. */
    public static long of(Duration duration) {
        return of(duration.toSeconds(), duration.toNanosPart());
    }

    /** A TIMESTAMP. */
    public static Instant toInstant(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }

    /** A TIMESTAMP_NTZ. */
    public static LocalDateTime toLocalDateTime(long micros) {
        return LocalDateTime.ofInstant(toInstant(micros), ZoneOffset.UTC);
    }

    /** An INTERVAL. */
    public static Duration toDuration(long micros) {
        return Duration.of(micros, ChronoUnit.MICROS);
    }
}
