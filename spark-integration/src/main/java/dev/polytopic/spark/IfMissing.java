package dev.polytopic.spark;

/** What a writer does when one of its topics is not there. */
public enum IfMissing {
    /** Creates it from the model, once all validation has passed. */
    CREATE,
    /** Fails before anything is sent. */
    ERROR
}
