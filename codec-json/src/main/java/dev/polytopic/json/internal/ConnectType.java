package dev.polytopic.json.internal;

import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.value.Micros;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;

/** The logical types of Kafka Connect and Debezium whose JSON does not say what it means. */
enum ConnectType {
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

    enum Meaning {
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

    static Optional<ConnectType> of(ConnectSchema schema) {
        return Arrays.stream(values())
                .filter(type -> type.name.equals(schema.name()) || type.otherName.equals(schema.name()))
                .findFirst();
    }

    Meaning meaning() {
        return meaning;
    }

    /** The type that loses nothing of such a value. Nanoseconds and a varying scale need text. */
    Type losslessType(ConnectSchema schema) {
        return switch (this) {
            case DECIMAL -> decimalType(schema);
            case DATE, ISO_DATE -> Simple.DATE;
            case MILLI_TIME, MICRO_TIME, MICRO_DURATION -> Simple.INTERVAL;
            // Debezium's own come from columns that have no zone.
            case MILLI_TIMESTAMP, MICRO_TIMESTAMP ->
                schema.name().startsWith("io.debezium.") ? Simple.TIMESTAMP_NTZ : Simple.TIMESTAMP;
            case ZONED_TIMESTAMP -> Simple.TIMESTAMP;
            default -> Simple.STRING;
        };
    }

    private static Type decimalType(ConnectSchema schema) {
        int scale = schema.parameter("scale").orElse(-1);
        int precision = schema.parameter("connect.decimal.precision").orElse(Type.Decimal.MAX_PRECISION);
        return scale >= 0 && precision >= Math.max(1, scale) && precision <= Type.Decimal.MAX_PRECISION
                ? new Type.Decimal(precision, scale)
                : Simple.STRING;
    }

    /** The length of a count of this type's units. */
    Duration toDuration(long count) {
        return switch (fractionDigits) {
            case 3 -> Duration.ofMillis(count);
            case 6 -> Micros.toDuration(count);
            default -> Duration.ofNanos(count);
        };
    }
}
