package dev.polytopic.embedded.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.UUID;

/**
 * A schema as it was sent. The registry does not parse it, so two are the same only if their texts are.
 *
 * @param type the language: {@code AVRO}, {@code PROTOBUF}, {@code JSON}, or any other name
 * @param text the schema
 * @param references the versions that it refers to
 */
public record StoredSchema(String type, String text, List<Reference> references) {
    /** Copies the references. */
    public StoredSchema {
        references = List.copyOf(references);
    }

    /** A schema with these references, or none. */
    public static StoredSchema of(String type, String text, Reference... references) {
        return new StoredSchema(type, text, List.of(references));
    }

    /** The GUID, which follows from the content. */
    public UUID guid() {
        StringBuilder content = new StringBuilder(type).append('\0').append(text);
        references.forEach(other -> content.append('\0')
                .append(other.name())
                .append('\0')
                .append(other.subject())
                .append('\0')
                .append(other.version()));
        return UUID.nameUUIDFromBytes(content.toString().getBytes(UTF_8));
    }

    /**
     * A reference to another schema.
     *
     * @param name what the referring schema calls it
     * @param subject its subject
     * @param version its version there
     */
    public record Reference(String name, String subject, int version) {}
}
