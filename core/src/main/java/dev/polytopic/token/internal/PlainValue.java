package dev.polytopic.token.internal;

/** What a field can take straight from a message's bytes, without a token, if it is spelled in the plainest way. */
public enum PlainValue {
    /** Every value goes by way of its tokens. */
    NONE,
    STRING,
    INTEGER,
    DOUBLE,
    BOOLEAN,

    /** A scalar is checked as its token would be, and not written. */
    IGNORED
}
