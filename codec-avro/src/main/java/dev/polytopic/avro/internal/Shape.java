package dev.polytopic.avro.internal;

import dev.polytopic.type.Type;
import java.util.List;
import org.apache.avro.Schema;

/** A schema with its recursion unrolled, and each part tied to its place in the type. */
sealed interface Shape {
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
    record Scalar(Schema schema, Type type) implements Shape {}

    /** An array, or a map with its values. */
    record Repeated(Schema schema, Type type, Shape item) implements Shape {}

    /** A record. Its parts are in the order of the schema's fields. */
    record Fields(Schema schema, Type type, List<Part> parts) implements Shape {
        @Override
        public int width() {
            return 1 + parts.stream().mapToInt(part -> part.shape().width()).sum();
        }
    }

    /**
     * A union. Its parts are in the order of the schema's branches.
     *
     * @param wrapped whether the type is a struct with a field per branch; otherwise the branches share one place
     */
    record Union(Schema schema, Type type, List<Part> parts, boolean wrapped) implements Shape {}

    /** Where {@code recursionDepth} ends. It has no place in the type, so it can only be null or empty. */
    record Cut(Schema schema) implements Shape {
        @Override
        public Type type() {
            throw new IllegalStateException("nothing past recursionDepth has a type");
        }
    }

    /** A record's field or a union's branch, with its position in the struct. */
    record Part(String name, Shape shape, int position) {}
}
