package dev.polytopic.avro.internal;

import dev.polytopic.codec.Option;
import dev.polytopic.registry.ConfluentFraming;
import java.util.List;
import java.util.stream.Stream;

/** The codec's options. */
final class AvroOptions {
    /** What surrounds the encoded value in a message. */
    enum Framing {
        NONE,
        CONFLUENT,
        SINGLE_OBJECT,
        CONTAINER
    }

    static final Option<Framing> FRAMING = Option.choice(
                    "framing", Framing.class, "What surrounds the encoded value, and names its schema.")
            .withDefault("none");

    static final Option<String> WRITER_SCHEMA = Option.text(
            "writerSchema", "The schema that messages were written with, if it differs: Avro JSON, or its location.");

    static final Option<Integer> RECURSION_DEPTH =
            Option.positive("recursionDepth", "How many times a recursive record may appear on one path.");

    static final List<Option<?>> ALL = Stream.concat(
                    Stream.of(FRAMING, WRITER_SCHEMA, RECURSION_DEPTH), ConfluentFraming.OPTIONS.stream())
            .toList();

    private AvroOptions() {}
}
