package dev.polytopic.xml.internal.read;

/** A point in a document where a reader has something to decide. */
public enum XmlEvent {
    START,
    END,
    /** The instruction {@link XmlSyntax#EMPTY_ARRAY}. */
    EMPTY_ARRAY,
    END_OF_DOCUMENT
}
