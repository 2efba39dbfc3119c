package dev.polytopic.text;

/** What a timestamp counts when it is written as a number. */
public enum TimestampUnit {
    SECONDS(6),
    MILLIS(3),
    MICROS(0),
    NANOS(-3);

    private final int microsExponent;

    TimestampUnit(int microsExponent) {
        this.microsExponent = microsExponent;
    }

    /** One unit is ten to this power of microseconds. */
    int microsExponent() {
        return microsExponent;
    }
}
