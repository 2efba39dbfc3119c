package dev.polytopic.internal.change;

import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A change's position in a database's log, which orders changes that are in different Kafka partitions.
 *
 * @param log names the log. Positions in different logs, such as before and after a failover, cannot be compared
 * @param numbers unsigned, the most significant first. The last ones may be missing
 */
@SuppressWarnings("ArrayRecordComponent") // Positions are ordered, and never tested for equality.
public record LogPosition(String log, long... numbers) {
    /**
     * Orders messages of two partitions by the database's log, or else by their timestamps.
     *
     * @return positive if the first is after the second, negative if before, and zero if the order is unknown
     */
    public static int order(
            @Nullable LogPosition one, @Nullable Long micros, @Nullable LogPosition other, @Nullable Long otherMicros) {
        int inLog = 0;
        if (one != null && other != null && one.log.equals(other.log)) {
            int known = Math.min(one.numbers.length, other.numbers.length);
            inLog = Arrays.compareUnsigned(one.numbers, 0, known, other.numbers, 0, known);
        }
        return inLog != 0 || micros == null || otherMicros == null ? inLog : Long.compare(micros, otherMicros);
    }

    /** A position from the leading parts that are numbers. */
    static LogPosition in(String log, int radix, String... parts) {
        long[] numbers = new long[parts.length];
        for (int known = 0; known < parts.length; known++) {
            Long number = numberOf(parts[known], radix);
            if (number == null) {
                return new LogPosition(log, Arrays.copyOf(numbers, known));
            }
            numbers[known] = number;
        }
        return new LogPosition(log, numbers);
    }

    /** A position in MySQL's binlog. Each server counts its own files, from mysql-bin.000001, so a failover starts another log. */
    static LogPosition inBinlog(String server, String file, String offset, String row) {
        int dot = file.lastIndexOf('.') + 1;
        return in(server + " " + file.substring(0, dot), 10, file.substring(dot), offset, row);
    }

    private static @Nullable Long numberOf(String digits, int radix) {
        try {
            return digits.isEmpty() ? null : Long.parseUnsignedLong(digits, radix);
        } catch (NumberFormatException e) {
            return null;
        }
    }

    /** Reads {@link #toText}. */
    public static LogPosition parse(String text) {
        String[] parts = text.split("@", 2);
        return new LogPosition(
                parts[1],
                Stream.of(parts[0].split("\\.", -1))
                        .filter(number -> !number.isEmpty())
                        .mapToLong(Long::parseUnsignedLong)
                        .toArray());
    }

    /** The numbers with dots between them, then {@code @} and the log. Tables store this. */
    public String toText() {
        return LongStream.of(numbers).mapToObj(Long::toUnsignedString).collect(Collectors.joining(".")) + "@" + log;
    }
}
