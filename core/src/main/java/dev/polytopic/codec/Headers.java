package dev.polytopic.codec;

import org.jspecify.annotations.Nullable;

/** The Kafka headers of the message being parsed. */
@FunctionalInterface
public interface Headers {
    /** No headers. */
    Headers NONE = name -> null;

    /** The value of the last header with this name, or null if there is none. */
    byte @Nullable [] last(String name);
}
