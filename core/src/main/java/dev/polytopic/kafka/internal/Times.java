package dev.polytopic.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the time that an option or a flag gives: ISO 8601 with its offset, a date in UTC, or milliseconds since 1970.
 * Every result is a time that Kafka takes, and so a whole millisecond from 1970 on.
 */
public final class Times {
    private static final Pattern AGE = Pattern.compile("(\\d{1,6})([smhd])");
    private static final Map<String, ChronoUnit> UNITS =
            Map.of("s", ChronoUnit.SECONDS, "m", ChronoUnit.MINUTES, "h", ChronoUnit.HOURS, "d", ChronoUnit.DAYS);
    private static final Pattern WITHOUT_OFFSET = Pattern.compile("[\\d-]{10}T[\\d:.]+");

    private Times() {}

    /**
     * The time of an option. That is never an age, which would mean another time whenever Spark reads the option.
     *
     * @throws ValidationException for any other text
     */
    public static Instant ofOption(String option, String text) {
        return parse("option " + option, text, null);
    }

    /**
     * The time of an option on the command line, which may also be an age such as {@code 2h}.
     *
     * @throws ValidationException for any other text
     */
    public static Instant ofOption(String option, String text, Instant now) {
        return parse("option " + option, text, now);
    }

    /**
     * The time or age of a flag. A number must have the length of milliseconds, and so cannot be seconds or a date.
     *
     * @throws ValidationException for any other text
     */
    public static Instant ofFlag(String flag, String text, Instant now) {
        if (text.strip().matches("\\+?\\d+") && !text.strip().matches("0|\\d{12,14}")) {
            throw wrong(flag, text, now, "");
        }
        return parse(flag, text, now);
    }

    private static Instant parse(String name, String text, @Nullable Instant now) {
        String given = text.strip();
        try {
            if (given.matches("\\+?\\d+")) {
                return Instant.ofEpochMilli(Long.parseLong(given));
            }
            Optional<Duration> age = ageOf(given);
            if (age.isPresent() && now == null) {
                throw wrong(name, text, null, "; only the command line takes an age");
            }
            Instant time = age.isPresent() ? requireNonNull(now).minus(age.get()) : ofIso(given);
            // Round up, since a message in the same millisecond counts as earlier than the time.
            return Instant.ofEpochMilli(Math.max(0, time.plusNanos(999_999).toEpochMilli()));
        } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
            boolean isLocal = WITHOUT_OFFSET.matcher(extended(given)).matches();
            throw wrong(name, text, now, isLocal ? "; add its offset, such as Z or +02:00" : "");
        }
    }

    private static Optional<Duration> ageOf(String text) {
        Matcher age = AGE.matcher(text);
        if (age.matches()) {
            return Optional.of(Duration.of(Long.parseLong(age.group(1)), requireNonNull(UNITS.get(age.group(2)))));
        }
        return text.matches("P[\\dTDHMS.]+") ? Optional.of(Duration.parse(text)) : Optional.empty();
    }

    private static Instant ofIso(String text) {
        String extended = extended(text);
        return extended.contains("T")
                ? ZonedDateTime.parse(extended).toInstant()
                : LocalDate.parse(extended).atStartOfDay(ZoneOffset.UTC).toInstant();
    }

    /** Respells a time for Java. Python's {@code str} has a space for the T, and {@code date +%z} no colon. */
    private static String extended(String text) {
        return (text.contains("[") ? text : text.toUpperCase(Locale.ROOT))
                .replaceFirst("^(\\d{4})(\\d\\d)(\\d\\d)T(\\d\\d)(\\d\\d)(\\d\\d)", "$1-$2-$3T$4:$5:$6")
                .replaceFirst("^([\\d-]{10}) ", "$1T")
                .replaceFirst("(:\\d\\d),", "$1.")
                .replaceFirst("(T[\\d:.]+[+-]\\d\\d)$", "$1:00")
                .replaceFirst("(T[\\d:.]+[+-]\\d\\d)(\\d\\d)$", "$1:$2");
    }

    private static ValidationException wrong(String name, String text, @Nullable Instant now, String advice) {
        return new ValidationException(name + ": expected a time such as 2026-03-04T10:15:00Z, a date, or "
                + (now == null ? "milliseconds since 1970" : "an age such as 30m, 2h or 7d") + ", found "
                + BadMessageException.quote(text) + advice);
    }
}
