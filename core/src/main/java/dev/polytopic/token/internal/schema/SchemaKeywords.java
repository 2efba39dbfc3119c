package dev.polytopic.token.internal.schema;

import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the keywords that decide a type, from all the schemas that describe one field. */
public final class SchemaKeywords {
    /** Names the type of a scalar that JSON Schema's own keywords leave open. */
    public static final String TYPE_KEYWORD = "polytopic.type";

    private static final List<String> SHAPING =
            List.of("type", "properties", "items", "$ref", "allOf", "oneOf", "anyOf", "enum", "const");

    private SchemaKeywords() {}

    static boolean describes(SchemaNode schema) {
        return SHAPING.stream().anyMatch(schema::has);
    }

    /** The JSON types that all of the schemas allow. None if they do not say. */
    static Set<String> kinds(List<SchemaNode> all) {
        Set<String> kinds = new LinkedHashSet<>();
        for (SchemaNode schema : all) {
            List<String> own = schema.has("type")
                    ? schema.values("type").stream()
                            .map(word -> word.equals(JsonTree.NULL) ? "null" : word.toString())
                            .toList()
                    : impliedKinds(schema);
            if (kinds.isEmpty()) {
                kinds.addAll(own);
            } else if (!own.isEmpty() && !Collections.disjoint(kinds, own)) {
                kinds.retainAll(own);
            }
        }
        if (all.stream().anyMatch(schema -> Boolean.TRUE.equals(schema.get("nullable")))) {
            kinds.add("null");
        }
        return kinds;
    }

    private static List<String> impliedKinds(SchemaNode schema) {
        if (schema.has("properties") || schema.has("items")) {
            return List.of(schema.has("items") ? "array" : "object");
        }
        return Stream.concat(schema.values("enum").stream(), Stream.ofNullable(schema.get("const")))
                .map(SchemaKeywords::kindOf)
                .toList();
    }

    private static String kindOf(Object constant) {
        boolean isWhole = constant instanceof JsonTree.Numeral number
                && number.value().filter(value -> value.scale() <= 0).isPresent();
        return isWhole ? "integer" : JsonTree.kindOf(constant);
    }

    static Type integer(List<SchemaNode> all) {
        return switch (text(all, "connect.type")) {
            case "int8" -> Simple.TINYINT;
            case "int16" -> Simple.SMALLINT;
            case "int32" -> Simple.INT;
            default -> Simple.BIGINT;
        };
    }

    static Type string(List<SchemaNode> all) {
        if (text(all, "contentEncoding").equals("base64")
                || text(all, "connect.type").equals("bytes")) {
            return Simple.BINARY;
        }
        return switch (text(all, "format")) {
            case "date" -> Simple.DATE;
            case "date-time" -> Simple.TIMESTAMP;
            default -> Simple.STRING;
        };
    }

    static Type number(List<SchemaNode> all) {
        return first(all, "multipleOf")
                .flatMap(step -> step instanceof JsonTree.Numeral number ? number.value() : Optional.empty())
                .filter(step -> step.scale() < Type.Decimal.MAX_PRECISION)
                .<Type>map(step -> new Type.Decimal(Type.Decimal.MAX_PRECISION, Math.max(0, step.scale())))
                .orElse(text(all, "connect.type").equals("float32") ? Simple.FLOAT : Simple.DOUBLE);
    }

    static boolean has(List<SchemaNode> all, String keyword) {
        return first(all, keyword).isPresent();
    }

    static List<SchemaNode> schemas(List<SchemaNode> all, String... keywords) {
        List<SchemaNode> schemas = new ArrayList<>();
        for (SchemaNode schema : all) {
            for (String keyword : keywords) {
                schemas.addAll(schema.schemas(keyword));
            }
        }
        return schemas;
    }

    static Optional<Object> first(List<SchemaNode> all, String keyword) {
        for (SchemaNode schema : all) {
            if (schema.has(keyword)) {
                return Optional.ofNullable(schema.get(keyword));
            }
        }
        return Optional.empty();
    }

    static String text(List<SchemaNode> all, String keyword) {
        return first(all, keyword).orElse("") instanceof String text ? text : "";
    }
}
