package dev.polytopic.registry;

import java.io.Serializable;

/**
 * A schema with its id, subject and version in a registry. Immutable.
 *
 * @param schemaId what a {@link Frame} names it by
 * @param subject its subject, or an empty string if that is not known
 * @param version its number there, from 1, or 0 if that is not known
 * @param schema the schema
 */
public record RegistryEntry(String schemaId, String subject, int version, RegistrySchema schema)
        implements Serializable {}
