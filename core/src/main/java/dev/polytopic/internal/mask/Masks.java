package dev.polytopic.internal.mask;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Records;
import dev.polytopic.codec.Serializer;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The masks of one bound format. They change what is parsed; what is serialized stays as it is. Immutable. */
public final class Masks {
    private final MaskNode value;
    private final Type shown;
    private final @Nullable String key;
    private final RescuedFilter rescued;
    private final MaskedErrors errors;

    private Masks(MaskNode value, @Nullable String key, RescuedFilter rescued, List<Option<?>> declared) {
        this.value = value;
        this.key = key;
        this.rescued = rescued;
        shown = value.shown();
        errors = new MaskedErrors(value.declared(), declared);
    }

    /**
     * The masks among a format's options, if it has any.
     *
     * @param type the type of a value or, under {@code records: many}, of a record
     * @param declared the options that the format may have
     * @throws ValidationException if they cannot be applied
     */
    public static Optional<Masks> of(CodecContext context, Type type, List<Option<?>> declared) {
        Mask whole = context.given(Mask.OPTION).orElse(null);
        Map<String, Mask> byPath = context.givenByPath(Mask.OPTION);
        if (whole == null && byPath.isEmpty()) {
            return Optional.empty();
        }
        if (whole == Mask.DROP) {
            throw new ValidationException(
                    "option mask: drop needs a field, as in mask.email; for the whole value, use null");
        }
        MaskNode record = MaskNode.of(type, null, Map.of());
        String key = null;
        if (!context.isSerializing()) {
            MaskNode masked = MaskNode.of(type, whole, byPath);
            record = context.given(TokenOptions.RESCUED_DATA_COLUMN)
                    .map(column ->
                            hasTypesAsFields(context) ? masked.eachRescuingInto(column) : masked.rescuingInto(column))
                    .orElse(masked);
            key = whole == Mask.HASH || byPath.containsValue(Mask.HASH) ? keyOf(context) : null;
        }
        MaskNode value = context.option(CodecContext.RECORDS) == Records.MANY
                ? MaskNode.around(new Type.ArrayOf(type, true), null, List.of(record))
                : record;
        return Optional.of(new Masks(value, key, new RescuedFilter(byPath.keySet()), declared));
    }

    /** Masks that hide nothing of a type. */
    public static Masks none(Type type) {
        return new Masks(MaskNode.of(type, null, Map.of()), null, new RescuedFilter(Set.of()), List.of());
    }

    /** Whether the value is a struct of several types of record, each with a rescued field of its own. */
    private static boolean hasTypesAsFields(CodecContext context) {
        return context.writtenSchema().isEmpty() && FramingOptions.namesNoRecord(context);
    }

    /** Whether a format was refused for its masks. They are for reading, so being writable does not make it valid. */
    public static boolean areAtFault(ValidationException refusal) {
        return refusal.problems().stream().anyMatch(problem -> problem.message().startsWith("option mask"));
    }

    private static String keyOf(CodecContext context) {
        return context.given(Mask.KEY)
                .filter(secret -> !secret.isBlank())
                .orElseThrow(() -> new ValidationException("option mask: hash needs a secret; set the option maskKey,"
                        + " or " + Mask.KEY_VARIABLE + " in the driver's environment"));
    }

    /** The type of the values that the codec itself has. */
    public Type declared() {
        return value.declared();
    }

    /** The type of the values once they are masked. */
    public Type shown() {
        return shown;
    }

    /** Whether two values that differ may be the same once they are masked. */
    public boolean losesValues() {
        return value.hidesAny();
    }

    /** The mask, if any, that holds for each scalar of the declared type, by the names that lead to it, between dots. */
    public Map<String, Optional<Mask>> byScalar() {
        Map<String, Optional<Mask>> found = new LinkedHashMap<>();
        collect(value, "", null, found);
        return found;
    }

    private static void collect(MaskNode node, String path, @Nullable Mask hidden, Map<String, Optional<Mask>> found) {
        Mask outermost = hidden == null && node.isHidden() ? node.mask() : hidden;
        if (node.declared() instanceof Type.Struct struct) {
            for (int position = 0; position < node.parts().size(); position++) {
                String name = struct.field(position).quotedName();
                collect(node.parts().get(position), path.isEmpty() ? name : path + "." + name, outermost, found);
            }
        } else if (node.declared() instanceof Type.ArrayOf) {
            collect(node.parts().get(0), path, outermost, found);
        } else if (node.declared() instanceof Type.MapOf) {
            collect(node.parts().get(0).parts().get(Type.MapOf.VALUE), path, outermost, found);
        } else {
            found.put(path, Optional.ofNullable(outermost == null ? node.mask() : outermost));
        }
    }

    /** A hasher for one task, if any mask is a hash. */
    public Optional<Hasher> newHasher() {
        return Optional.ofNullable(key).map(Hasher::new);
    }

    /** A parser that writes masked values, and whose failures quote nothing of a message. */
    public Parser around(Parser parser) {
        Type.Struct row = Type.Struct.of(Type.Field.optional("value", value.declared()));
        MaskingWriter writer = new MaskingWriter(
                MaskNode.around(row, null, List.of(value)), newHasher().orElse(null), rescued);
        return (message, headers, out) -> {
            try {
                parser.parse(message, headers, writer.open(out));
            } catch (RuntimeException failure) {
                throw errors.redact(failure);
            }
        };
    }

    /** A serializer whose failures quote nothing of a value. */
    public Serializer quieting(Serializer serializer) {
        return in -> {
            try {
                return serializer.serialize(in);
            } catch (RuntimeException failure) {
                throw errors.redact(failure);
            }
        };
    }
}
