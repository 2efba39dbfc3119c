package dev.polytopic.spark.internal.options;

/**
 * PostgreSQL's setting for how much of an old row it logs. The user must declare it, since not every event reveals it.
 */
public enum ReplicaIdentity {
    /** The key, so that an event may lack a large value that has stayed the same. */
    DEFAULT,
    /** The whole old row, from which Debezium takes such values. */
    FULL
}
