package dev.polytopic.internal.framing;

import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.registry.SchemaLanguage;
import dev.polytopic.token.internal.JsonMessages;
import java.util.stream.Stream;

/** What a format's payloads are, for a frame that says so too. */
enum PayloadKind {
    JSON("application/json"),
    AVRO("application/avro"),
    PROTOBUF("application/protobuf"),
    XML("application/xml"),
    CSV("text/csv"),
    CBOR("application/cbor"),
    MSGPACK("application/msgpack"),
    PLAINTEXT("text/plain"),
    OTHER("application/octet-stream");

    final String mediaType;

    PayloadKind(String mediaType) {
        this.mediaType = mediaType;
    }

    static PayloadKind of(CodecContext context, SchemaLanguage<?> language) {
        return switch (context.option(JsonMessages.OPTION) ? "JSON" : language.schemaType()) {
            case "JSON" -> JSON;
            case "AVRO" -> AVRO;
            case "PROTOBUF" -> PROTOBUF;
            default -> OTHER;
        };
    }

    /** Whether the codec decodes text, and obeys a byte-order mark before all else. */
    boolean isText() {
        return this == JSON || this == XML || this == CSV || this == PLAINTEXT;
    }

    /** For a codec that has no schema language. */
    static PayloadKind of(Codec codec) {
        return Stream.of(values())
                .filter(kind -> kind.name().equalsIgnoreCase(codec.name()))
                .findFirst()
                .orElse(OTHER);
    }
}
