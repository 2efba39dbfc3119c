package dev.polytopic.spark.internal.write;

import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.spark.internal.row.Selection.Route;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.validation.internal.Problems;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A column of a frame, at any depth.
 *
 * @param parent the path to the struct that holds it
 * @param ordinal its ordinal in that struct
 * @param field its name and type
 */
record FrameColumn(Route parent, int ordinal, StructField field) {

    static List<FrameColumn> topLevel(StructType frame) {
        return fieldsOf(Route.ROW, frame);
    }

    /**
     * The column at a path. Each name is matched exactly or, failing that, in another letter case.
     *
     * @throws ValidationException if there is none, or more than one
     */
    static FrameColumn find(List<FrameColumn> topLevel, List<String> path) {
        FrameColumn found = named(topLevel, path.get(0), path);
        for (String name : path.subList(1, path.size())) {
            found = named(found.fields(), name, path);
        }
        return found;
    }

    String name() {
        return field.name();
    }

    boolean isStruct() {
        return field.dataType() instanceof StructType;
    }

    /** The fields of this column, which must be a struct. */
    List<FrameColumn> fields() {
        if (!(field.dataType() instanceof StructType struct)) {
            throw new ValidationException("the column " + name() + " has no fields: it is of type "
                    + field.dataType().sql());
        }
        return fieldsOf(parent.into(ordinal, struct.length()), struct);
    }

    /** Whether another column lies within this one. */
    boolean holds(FrameColumn other) {
        int depth = parent.ordinals().size();
        List<Integer> way = other.parent.ordinals();
        return way.size() > depth
                && way.get(depth) == ordinal
                && way.subList(0, depth).equals(parent.ordinals());
    }

    boolean hasFormatType() {
        return new Problems().attempt(this::leaf).isPresent();
    }

    Selection.Leaf leaf() {
        try {
            return new Selection.Leaf(parent, ordinal, TypeMapping.fromSpark(field.dataType()));
        } catch (ValidationException unmappable) {
            throw new ValidationException(name() + ": " + unmappable.getMessage());
        }
    }

    /** This column, for testing only whether it is null. */
    Selection.Leaf presence() {
        return new Selection.Leaf(parent, ordinal, Type.Struct.of());
    }

    private static FrameColumn named(List<FrameColumn> columns, String name, List<String> path) {
        List<FrameColumn> exact =
                columns.stream().filter(column -> column.name().equals(name)).toList();
        List<FrameColumn> matches = exact.isEmpty()
                ? columns.stream()
                        .filter(column -> column.name().equalsIgnoreCase(name))
                        .toList()
                : exact;
        if (matches.size() == 1) {
            return matches.get(0);
        }
        throw new ValidationException("the column " + String.join(".", path)
                + (matches.isEmpty()
                        ? " is missing"
                                + NameSuggestions.advice(
                                        name,
                                        columns.stream().map(FrameColumn::name).toList())
                        : " is ambiguous: " + matches.size() + " are named " + name));
    }

    private static List<FrameColumn> fieldsOf(Route route, StructType struct) {
        return IntStream.range(0, struct.length())
                .mapToObj(i -> new FrameColumn(route, i, struct.fields()[i]))
                .toList();
    }
}
