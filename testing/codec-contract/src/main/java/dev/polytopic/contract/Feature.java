package dev.polytopic.contract;

/** Something that a format can do unless its {@link Capabilities} are {@linkplain Capabilities#without without} it. */
public enum Feature {
    /** The codec parses. Without it, the contract needs {@link CodecContract#referenceValue}. */
    PARSING,
    /** The codec serializes. Without it, the contract needs {@link CodecContract#referenceMessage}. */
    SERIALIZING,
    /** A struct's field may be nullable. */
    NULLABLE_FIELDS,
    /** A struct's field may be NOT NULL. */
    REQUIRED_FIELDS,
    /** An array's elements may be null. */
    NULL_ELEMENTS,
    /** A map's values may be null. */
    NULL_MAP_VALUES,
    /** A null array or map stays null, and does not read as an empty one. */
    NULL_COLLECTIONS,
    /** An empty array or map stays empty, and does not read as null. */
    EMPTY_COLLECTIONS,
    /** An empty STRING stays empty. */
    EMPTY_STRINGS,
    /** An empty BINARY stays empty. */
    EMPTY_BINARY,
    /** A struct whose fields are all null stays a struct. */
    STRUCTS_OF_NULLS,
    /** White space at either end of a STRING is kept. */
    SURROUNDING_BLANKS,
    /** NaN and the infinities. */
    NON_FINITE_NUMBERS,
    /** A floating-point zero keeps its sign. */
    NEGATIVE_ZERO,
    /** Dates and timestamps outside the years 1 to 9999, and intervals longer than 10,000 years. */
    EXTREME_TIMES,
    /** Field names with spaces, punctuation and letters outside ASCII. */
    ODD_FIELD_NAMES
}
