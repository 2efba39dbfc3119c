package dev.polytopic.xml.internal;

/** A place in a document where a reader has something to decide. */
enum Stop {
    START,
    END,
    /** The instruction {@link Names#EMPTY_ARRAY}. */
    EMPTY_ARRAY,
    END_OF_DOCUMENT
}
