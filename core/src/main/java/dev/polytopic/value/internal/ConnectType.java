package dev.polytopic.value.internal;

import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Micros;
import dev.polytopic.value.ValueWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.regex.Pattern;

/** The logical types of Kafka Connect and Debezium, which only a name in the schema tells from numbers and text. */
public enum ConnectType {
    DECIMAL(Meaning.NUMBER, 0, "org.apache.kafka.connect.data.Decimal"),
    VARIABLE_SCALE_DECIMAL(Meaning.NUMBER, 0, "io.debezium.data.VariableScaleDecimal"),
    DATE(Meaning.DATE, 0, "org.apache.kafka.connect.data.Date", "io.debezium.time.Date"),
    MILLI_TIME(Meaning.TIME, 3, "org.apache.kafka.connect.data.Time", "io.debezium.time.Time"),
    MICRO_TIME(Meaning.TIME, 6, "io.debezium.time.MicroTime"),
    NANO_TIME(Meaning.TIME, 9, "io.debezium.time.NanoTime"),
    MILLI_TIMESTAMP(Meaning.TIMESTAMP, 3, "org.apache.kafka.connect.data.Timestamp", "io.debezium.time.Timestamp"),
    MICRO_TIMESTAMP(Meaning.TIMESTAMP, 6, "io.debezium.time.MicroTimestamp"),
    NANO_TIMESTAMP(Meaning.TIMESTAMP, 9, "io.debezium.time.NanoTimestamp"),
    MICRO_DURATION(Meaning.DURATION, 6, "io.debezium.time.MicroDuration"),
    NANO_DURATION(Meaning.DURATION, 9, "io.debezium.time.NanoDuration"),
    ISO_DATE(Meaning.TEXT, 0, "io.debezium.time.IsoDate"),
    ISO_TIME(Meaning.TEXT, 0, "io.debezium.time.IsoTime", "io.debezium.time.ZonedTime"),
    ISO_TIMESTAMP(Meaning.TEXT, 0, "io.debezium.time.IsoTimestamp"),
    ZONED_TIMESTAMP(Meaning.TEXT, 0, "io.debezium.time.ZonedTimestamp"),
    ISO_INTERVAL(Meaning.TEXT, 0, "io.debezium.time.Interval");

    private static final long SECONDS_PER_DAY = 86_400;
    private static final Pattern NO_YEARS_OR_MONTHS = Pattern.compile("^P0Y0M");

    /** What a value means. TEXT is a date or a time that is spelled out. */
    public enum Meaning {
        NUMBER,
        DATE,
        TIME,
        TIMESTAMP,
        DURATION,
        TEXT
    }

    private final Meaning meaning;
    private final int fractionDigits;
    private final String name;
    private final String otherName;

    ConnectType(Meaning meaning, int fractionDigits, String name) {
        this(meaning, fractionDigits, name, name);
    }

    ConnectType(Meaning meaning, int fractionDigits, String name, String otherName) {
        this.meaning = meaning;
        this.fractionDigits = fractionDigits;
        this.name = name;
        this.otherName = otherName;
    }

    /** The type of a name, such as {@code io.debezium.time.Date}. */
    public static Optional<ConnectType> named(String name) {
        return Arrays.stream(values())
                .filter(type -> type.name.equals(name) || type.otherName.equals(name))
                .findFirst();
    }

    public Meaning meaning() {
        return meaning;
    }

    /** The type that loses nothing of such a value. Nanoseconds and a varying scale need text. */
    public Type losslessType(String declaredName, Function<String, OptionalInt> parameters) {
        return switch (this) {
            case DECIMAL -> decimalType(parameters);
            case DATE, ISO_DATE -> Simple.DATE;
            case MILLI_TIME, MICRO_TIME, MICRO_DURATION -> Simple.INTERVAL;
            // Debezium's own come from columns that have no zone.
            case MILLI_TIMESTAMP, MICRO_TIMESTAMP ->
                declaredName.startsWith("io.debezium.") ? Simple.TIMESTAMP_NTZ : Simple.TIMESTAMP;
            case ZONED_TIMESTAMP -> Simple.TIMESTAMP;
            default -> Simple.STRING;
        };
    }

    private static Type decimalType(Function<String, OptionalInt> parameters) {
        int scale = parameters.apply("scale").orElse(-1);
        int precision = parameters.apply("connect.decimal.precision").orElse(Type.Decimal.MAX_PRECISION);
        return scale >= 0 && precision >= Math.max(1, scale) && precision <= Type.Decimal.MAX_PRECISION
                ? new Type.Decimal(precision, scale)
                : Simple.STRING;
    }

    /** Whether a count of this type's units can be a value of a type, other than as a number or as text. */
    public boolean countsAs(Type type) {
        return switch (meaning) {
            case DATE, TIMESTAMP -> type == Simple.DATE || type == Simple.TIMESTAMP || type == Simple.TIMESTAMP_NTZ;
            case TIME, DURATION -> type == Simple.INTERVAL;
            case NUMBER, TEXT -> false;
        };
    }

    /**
     * Writes a count as a STRING, or as a type that it {@linkplain #countsAs counts as}. Moments count from 1970 in
     * UTC.
     */
    public void writeCount(long count, Type type, ValueWriter out, int position) {
        boolean isInfinite = this == MILLI_TIMESTAMP && Infinity.isMillis(count);
        Duration length = isInfinite ? Micros.toDuration(count) : toDuration(count);
        if (type == Simple.STRING) {
            out.writeString(position, toText(length));
        } else if (type != Simple.DATE) {
            out.writeLong(position, Micros.of(length));
        } else if (length.toSeconds() % SECONDS_PER_DAY == 0 && length.toNanosPart() == 0) {
            out.writeLong(position, length.toDays());
        } else {
            throw BadMessageException.notA(type, toText(length))
                    .withHint("its time of day would be lost; declare a TIMESTAMP");
        }
    }

    /** The length of a count of this type's units. */
    public Duration toDuration(long count) {
        return switch (fractionDigits) {
            case 0 -> Duration.ofDays(NumberFit.integer(Simple.DATE, count));
            case 3 -> Duration.ofMillis(count);
            case 6 -> Micros.toDuration(count);
            default -> Duration.ofNanos(count);
        };
    }

    private String toText(Duration length) {
        return switch (meaning) {
            case DATE -> LocalDate.ofEpochDay(length.toDays()).toString();
            case TIMESTAMP -> Instant.EPOCH.plus(length).toString();
            // MySQL's TIME may be negative, or longer than a day.
            case TIME ->
                length.isNegative() || length.toDays() > 0
                        ? length.toString()
                        : DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(length));
            default -> length.toString();
        };
    }

    /**
     * Text in the ordinary spelling. Debezium adds a Z to values that have no zone, and spells out an interval's years
     * and months.
     */
    public String ordinary(String text, Type type) {
        String local = text.endsWith("Z") ? text.substring(0, text.length() - 1) : text;
        return switch (this) {
            case ISO_DATE, ISO_TIMESTAMP -> local;
            case ISO_INTERVAL -> NO_YEARS_OR_MONTHS.matcher(text).replaceFirst("P");
            case ISO_TIME -> type == Simple.INTERVAL ? sinceMidnight(local) : text;
            default -> text;
        };
    }

    private static String sinceMidnight(String time) {
        try {
            return Duration.ofNanos(LocalTime.parse(time).toNanoOfDay()).toString();
        } catch (DateTimeParseException e) {
            throw BadMessageException.notA(Simple.INTERVAL, BadMessageException.quote(time))
                    .withHint("declare a STRING");
        }
    }
}
