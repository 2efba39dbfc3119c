package dev.polytopic.spark.internal.options;

/** How much of an old row PostgreSQL logs. The user must declare it, since not every event reveals it. */
public enum ReplicaIdentity {
    /** The key, so that an event may lack a large value that has stayed the same. */
    DEFAULT,
    /** The whole old row, from which Debezium takes such values. */
    FULL
}
