package dev.polytopic.text;

/** How a decimal is written. */
enum DecimalFormat {
    /** As a number. */
    NUMERIC,
    /** As Kafka Connect does: the base64 of its unscaled digits in two's complement, without the scale. */
    BASE64
}
