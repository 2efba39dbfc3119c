package dev.polytopic.csv;

import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;

/**
 * Formats for CSV messages, by RFC 4180 unless options say otherwise. A list of fields describes one record a message,
 * and {@code ARRAY<STRUCT<...>>} any number of them.
 */
public final class Csv {
    private Csv() {}

    /** CSV whose schema is that of the columns being written. It cannot be parsed. */
    public static Format format() {
        return Format.of("csv");
    }

    /** CSV with a schema in Spark's DDL, such as {@code id INT, note STRING}. */
    public static Format format(String schema) {
        return format().withSchema(schema);
    }

    /** CSV with a schema from a file, a resource, a URL or a type. */
    public static Format format(SchemaSource schema) {
        return format().withSchema(schema);
    }
}
