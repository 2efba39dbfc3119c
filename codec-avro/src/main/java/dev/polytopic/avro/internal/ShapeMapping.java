package dev.polytopic.avro.internal;

import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** Maps a schema to its shape, and so to its type. */
final class ShapeMapping {
    /** Each use of a named type is a copy, so a short schema can stand for a type of billions of fields. */
    static final int MAX_PARTS = 100_000;

    private static final int MAX_NESTING = 256;

    private final Optional<Integer> recursionDepth;
    private final Map<String, Integer> onPath = new HashMap<>();
    private int parts;

    private ShapeMapping(Optional<Integer> recursionDepth) {
        this.recursionDepth = recursionDepth;
    }

    static Shape shapeOf(Schema schema, Optional<Integer> recursionDepth) {
        Shape shape = new ShapeMapping(recursionDepth).map(schema, 0);
        if (shape instanceof Shape.Cut) {
            throw new ValidationException(Schemas.describe(schema) + " must contain itself, so it has no value that"
                    + " ends; make the recursive field a union with null");
        }
        return shape;
    }

    /** The union's branches other than null. */
    static List<Schema> alternatives(Schema union) {
        return union.getTypes().stream()
                .filter(branch -> branch.getType() != Schema.Type.NULL)
                .toList();
    }

    /** Whether the union's type is a struct with a field per branch. */
    static boolean isWrapped(Schema union) {
        return alternatives(union).size() > 1 && widened(union).isEmpty();
    }

    /** The field of each branch is named after its type, with the namespace only where it takes that to differ. */
    static List<String> branchNames(Schema union) {
        Map<String, Integer> uses = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        union.getTypes().forEach(branch -> uses.merge(branch.getName(), 1, Integer::sum));
        Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        List<String> names = new ArrayList<>();
        for (Schema branch : union.getTypes()) {
            boolean shared = uses.getOrDefault(branch.getName(), 0) > 1;
            String name = shared ? branch.getFullName().replace('.', '_') : branch.getName();
            while (!taken.add(name)) {
                name = name + "_" + names.size();
            }
            names.add(name);
        }
        return names;
    }

    private Shape map(Schema schema, int nesting) {
        if (++parts > MAX_PARTS || nesting > MAX_NESTING) {
            String excess = nesting > MAX_NESTING ? MAX_NESTING + " levels" : MAX_PARTS + " fields";
            throw new ValidationException("the schema expands to more than " + excess + "; leave out what is not needed"
                    + (recursionDepth.isPresent() ? ", or lower recursionDepth" : ""));
        }
        return switch (schema.getType()) {
            case RECORD -> record(schema, nesting);
            case UNION -> union(schema, nesting);
            case ARRAY -> repeated(schema, map(schema.getElementType(), nesting + 1));
            case MAP -> repeated(schema, map(schema.getValueType(), nesting + 1));
            default -> new Shape.Scalar(schema, Logical.of(schema).type().orElseGet(() -> scalarType(schema)));
        };
    }

    private Shape record(Schema schema, int nesting) {
        int appearances = onPath.getOrDefault(schema.getFullName(), 0);
        if (appearances > 0 && recursionDepth.isEmpty()) {
            throw new ValidationException(Schemas.describe(schema)
                    + " is recursive; set the option recursionDepth to the number of times it may appear on one path");
        }
        if (appearances >= recursionDepth.orElse(1)) {
            return new Shape.Cut(schema);
        }
        onPath.put(schema.getFullName(), appearances + 1);
        List<Type.Field> fields = new ArrayList<>();
        List<Shape.Part> members = new ArrayList<>();
        boolean ends = true;
        for (Schema.Field field : schema.getFields()) {
            Shape shape = map(field.schema(), nesting + 1);
            if (shape instanceof Shape.Cut) {
                ends &= Cuts.emptyValue(field.schema()).isPresent();
                members.add(new Shape.Part(field.name(), shape, Shape.ABSENT));
            } else {
                members.add(new Shape.Part(field.name(), shape, fields.size()));
                fields.add(new Type.Field(field.name(), shape.type(), shape.nullable()));
            }
        }
        onPath.put(schema.getFullName(), appearances);
        return ends ? new Shape.Fields(schema, new Type.Struct(fields), members) : new Shape.Cut(schema);
    }

    private Shape union(Schema schema, int nesting) {
        Optional<Type> widened = widened(schema);
        List<String> names = branchNames(schema);
        List<Type.Field> fields = new ArrayList<>();
        List<Shape.Part> branches = new ArrayList<>();
        for (Schema branch : schema.getTypes()) {
            String name = names.get(branches.size());
            Shape shape = widened.isPresent() ? new Shape.Scalar(branch, widened.get()) : map(branch, nesting);
            if (shape instanceof Shape.Cut || branch.getType() == Schema.Type.NULL) {
                branches.add(new Shape.Part(name, shape, Shape.ABSENT));
            } else {
                branches.add(new Shape.Part(name, shape, fields.size()));
                fields.add(Type.Field.optional(name, shape.type()));
            }
        }
        if (fields.isEmpty()) {
            return alternatives(schema).isEmpty()
                    ? new Shape.Union(schema, Type.Simple.STRING, branches, false)
                    : new Shape.Cut(schema);
        }
        boolean wrapped = isWrapped(schema);
        return new Shape.Union(
                schema, wrapped ? new Type.Struct(fields) : fields.get(0).type(), branches, wrapped);
    }

    private static Optional<Type> widened(Schema union) {
        List<Schema> branches = alternatives(union);
        if (branches.size() != 2 || branches.stream().anyMatch(branch -> Logical.of(branch) != Logical.NONE)) {
            return Optional.empty();
        }
        Set<Schema.Type> types =
                EnumSet.of(branches.get(0).getType(), branches.get(1).getType());
        if (types.equals(EnumSet.of(Schema.Type.INT, Schema.Type.LONG))) {
            return Optional.of(Type.Simple.BIGINT);
        }
        return types.equals(EnumSet.of(Schema.Type.FLOAT, Schema.Type.DOUBLE))
                ? Optional.of(Type.Simple.DOUBLE)
                : Optional.empty();
    }

    private static Shape repeated(Schema schema, Shape item) {
        if (item instanceof Shape.Cut) {
            return new Shape.Cut(schema);
        }
        Type type = schema.getType() == Schema.Type.ARRAY
                ? new Type.ArrayOf(item.type(), item.nullable())
                : new Type.MapOf(Type.Simple.STRING, item.type(), item.nullable());
        return new Shape.Repeated(schema, type, item);
    }

    private static Type scalarType(Schema schema) {
        if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
            return decimal.getPrecision() > Type.Decimal.MAX_PRECISION
                    ? Type.Simple.STRING
                    : new Type.Decimal(decimal.getPrecision(), decimal.getScale());
        }
        return switch (schema.getType()) {
            case BOOLEAN -> Type.Simple.BOOLEAN;
            case INT -> SchemaDerivation.integerType(schema);
            case LONG -> Type.Simple.BIGINT;
            case FLOAT -> Type.Simple.FLOAT;
            case DOUBLE -> Type.Simple.DOUBLE;
            case BYTES, FIXED -> Type.Simple.BINARY;
            default -> Type.Simple.STRING;
        };
    }
}
