package dev.polytopic.spark;

/** What a writer does when one of its topics is already there. */
public enum IfExists {
    /** Adds to it. Its partitions and settings stay as they are. */
    APPEND,
    /** Fails before anything is created or sent. */
    ERROR
}
