package dev.polytopic.spark.internal.options;

/** What one row of a topic's table represents. */
public enum View {
    /** One row a message. */
    MESSAGES,

    /** One row for each insert, update and delete of a database. */
    CHANGES,

    /** One row for each key that is not deleted. */
    LATEST,
    /** One row a record, as Spark's Kafka source has it. */
    RAW
}
