package dev.polytopic.registry;

import java.io.Serializable;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A schema with its id, subject and version. The subject is empty and the version 0 if the registry did not say. */
record SubjectVersion(int id, @Nullable UUID guid, String subject, int version, RegistrySchema schema)
        implements Serializable {}
