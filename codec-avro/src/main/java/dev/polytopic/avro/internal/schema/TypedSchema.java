package dev.polytopic.avro.internal.schema;

import dev.polytopic.type.Type;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** A schema with its recursion unrolled, and each part tied to its field in the type. */
public sealed interface TypedSchema {
    /** The position of a field or a branch that the type leaves out. */
    int ABSENT = -1;

    Schema schema();

    Type type();

    default boolean nullable() {
        return schema().isNullable();
    }

    /** How many values it holds, not counting the items of arrays and maps. */
    default int width() {
        return 1;
    }

    /** A primitive, an enum or a fixed. */
    record Scalar(Schema schema, Type type) implements TypedSchema {}

    /** An array, or a map with its values. */
    record Repeated(Schema schema, Type type, TypedSchema item) implements TypedSchema {}

    /** A record. Its parts are in the order of the schema's fields. */
    record Fields(Schema schema, Type type, List<Part> parts) implements TypedSchema {
        @Override
        public int width() {
            return 1 + parts.stream().mapToInt(part -> part.typed().width()).sum();
        }
    }

    /**
     * A union. Its parts are in the order of the schema's branches.
     *
     * @param wrapped whether the type is a struct with a field per branch; otherwise the branches share one field
     */
    record Union(Schema schema, Type type, List<Part> parts, boolean wrapped) implements TypedSchema {}

    /** Where {@code recursionDepth} ends. It has no field in the type, so it can only be null or empty. */
    record RecursionEnd(Schema schema) implements TypedSchema {
        @Override
        public Type type() {
            throw new IllegalStateException("nothing past recursionDepth has a type");
        }

        /** The numbers that encode null, or else an empty array or map; none if the schema allows none of them. */
        public Optional<List<Integer>> emptyValue() {
            if (!schema.isUnion()) {
                return schema.getType() == Schema.Type.RECORD ? Optional.empty() : Optional.of(List.of(0));
            }
            List<Schema.Type> branches =
                    schema.getTypes().stream().map(Schema::getType).toList();
            return Stream.of(Schema.Type.NULL, Schema.Type.ARRAY, Schema.Type.MAP)
                    .map(branches::indexOf)
                    .filter(index -> index >= 0)
                    .findFirst()
                    .map(index -> schema.isNullable() ? List.of(index) : List.of(index, 0));
        }
    }

    /** A record's field or a union's branch, with its position in the struct. */
    record Part(String name, TypedSchema typed, int position) {}
}
