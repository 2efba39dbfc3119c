package dev.polytopic.token.internal.schema;

import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.value.BadMessageException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;

/** What the schema in a Kafka Connect wrapper says about one field of the payload. Immutable. */
public final class ConnectSchema {
    /** Says nothing, about this field or any within it. */
    public static final ConnectSchema NONE = new ConnectSchema(Map.of());

    private static final Set<String> TYPES = Set.of(
            "boolean", "int8", "int16", "int32", "int64", "float", "double", "float32", "float64", "bytes", "string",
            "array", "map", "struct");

    private final Map<?, ?> node;
    private final Map<String, Map<?, ?>> fields = new LinkedHashMap<>();
    private final Map<String, List<Map<?, ?>>> fieldsInAnyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    /** The schema in a tree of the form that Connect writes. */
    public ConnectSchema(Map<?, ?> node) {
        this.node = node;
        if (node.get("fields") instanceof List<?> list) {
            for (Object element : list) {
                if (element instanceof Map<?, ?> field && field.get("field") instanceof String name) {
                    fields.put(name, field);
                    fieldsInAnyCase
                            .computeIfAbsent(name, unused -> new ArrayList<>())
                            .add(field);
                }
            }
        }
    }

    /** The schema that a {@link JsonTree} holds, if it is one of Connect's. */
    public static Optional<ConnectSchema> of(Object tree) {
        return tree instanceof Map<?, ?> node && node.get("type") instanceof String type && TYPES.contains(type)
                ? Optional.of(new ConnectSchema(node))
                : Optional.empty();
    }

    /** The physical type, such as {@code int32}. */
    public String type() {
        return node.get("type") instanceof String type ? type : "";
    }

    /** The name of the logical type or of the struct, or an empty string. */
    public String name() {
        return node.get("name") instanceof String name ? name : "";
    }

    /** A whole number among the logical type's parameters. */
    public OptionalInt parameter(String name) {
        Object value = node.get("parameters") instanceof Map<?, ?> parameters ? parameters.get(name) : null;
        try {
            return OptionalInt.of(Integer.parseInt(String.valueOf(value)));
        } catch (NumberFormatException absent) {
            return OptionalInt.empty();
        }
    }

    /** The schema of an array's {@code items}, or of a map's {@code keys} or {@code values}. */
    public ConnectSchema part(String name) {
        return node.get(name) instanceof Map<?, ?> part ? new ConnectSchema(part) : NONE;
    }

    public Set<String> fieldNames() {
        return fields.keySet();
    }

    /** The schema of a member of an object: a struct's field, by its exact name first, or any value of a map. */
    public ConnectSchema field(String name) {
        Map<?, ?> exact = fields.get(name);
        if (exact != null) {
            return new ConnectSchema(exact);
        }
        List<Map<?, ?>> matches = fieldsInAnyCase.getOrDefault(name, List.of());
        if (matches.size() > 1) {
            throw new BadMessageException(
                            BadMessageException.Kind.SCHEMA,
                            "one field of this name in the Connect schema",
                            "several in other letter cases")
                    .inField(name);
        }
        return matches.isEmpty() ? part("values") : new ConnectSchema(matches.get(0));
    }
}
