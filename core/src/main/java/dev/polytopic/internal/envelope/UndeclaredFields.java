package dev.polytopic.internal.envelope;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.Codecs;
import dev.polytopic.internal.binding.EnvelopeOptions;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads fields that messages have but the user's schema may omit. Users declare the columns that they want, and seldom
 * the fields that say whether or when a row was deleted. Each task has its own.
 */
public final class UndeclaredFields {
    private final Type type;
    private final Parser parser;

    private UndeclaredFields(BoundFormat format) {
        type = format.type();
        parser = format.newParser();
    }

    /**
     * A reader of some fields, if messages name their own, as in JSON. Under a registry, {@link #registeredType} tells.
     *
     * @param ddl the fields; a STRING takes a value of any type, as its JSON text
     */
    public static Optional<UndeclaredFields> of(BoundFormat bound, String ddl) {
        Format format = bound.format();
        return namesFields(format) && !isFramed(format)
                ? Optional.of(
                        new UndeclaredFields(BoundFormat.of(EnvelopeOptions.ofFields(format, ddl), bound.purpose())))
                : Optional.empty();
    }

    /** The type that a registry has for a format that declares its own, if the format's subject is known. */
    public static Optional<Type> registeredType(BoundFormat bound) {
        Format format = bound.format();
        if (!isFramed(format) || format.schema().isEmpty() || format.registry().isEmpty()) {
            return Optional.empty();
        }
        try {
            // Without its schema, such a format is a struct of all record types, whose names are not fields of a
            // message.
            if (FramingOptions.goesByRecordName(format.options())) {
                return Optional.empty();
            }
            Format open = EnvelopeOptions.withoutSchema(format);
            return Optional.of(
                    BoundFormat.of(open, bound.purpose().toValidate()).type());
        } catch (ValidationException noUsableSubject) {
            // A format with a schema of its own reads by ids alone, and needs no subject, nor the right to see one.
            return Optional.empty();
        } catch (RegistryException refused) {
            if (refused.isOutage()) {
                throw refused;
            }
            return Optional.empty();
        }
    }

    /** The fields of a message, or of its first record, by name. A message that is no struct, or is bad, has none. */
    public Map<?, ?> in(byte[] message, Headers headers) {
        try {
            Object value = JavaValueWriter.collect(type, out -> parser.parse(message, headers, out));
            Object first = value instanceof List<?> records && !records.isEmpty() ? records.get(0) : value;
            return first instanceof Map<?, ?> fields ? fields : Map.of();
        } catch (BadMessageException judgedByItsOwnSchema) {
            return Map.of();
        }
    }

    static boolean namesFields(Format format) {
        return Codecs.discover().named(format.codec()).options().contains(TokenOptions.UNKNOWN_FIELDS);
    }

    /** Whether a message's frame says which schema it has. A CloudEvent's does not. */
    static boolean isFramed(Format format) {
        return Framings.declaredIn(format.options())
                .map(framing -> framing.registry().isPresent())
                .orElseGet(() -> !format.options()
                        .getOrDefault("framing", "none")
                        .strip()
                        .equalsIgnoreCase("none"));
    }
}
