package dev.polytopic.spark.internal.row;

import dev.polytopic.type.Type;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A value to be taken from a row: one of its columns, or a struct that is put together from several. */
public sealed interface Selection extends Serializable {
    /** The value's type. */
    Type type();

    /**
     * The way from a row to the struct that holds a column.
     *
     * @param ordinals the field to take at each level
     * @param sizes how many fields the struct found there has
     */
    record Route(List<Integer> ordinals, List<Integer> sizes) implements Serializable {
        /** The row itself. */
        public static final Route ROW = new Route(List.of(), List.of());

        /** The way into one of this struct's fields, itself a struct of {@code size} fields. */
        public Route into(int ordinal, int size) {
            return new Route(
                    Stream.concat(ordinals.stream(), Stream.of(ordinal)).toList(),
                    Stream.concat(sizes.stream(), Stream.of(size)).toList());
        }
    }

    /**
     * One column, at any depth.
     *
     * @param parent the way to the struct that holds it
     * @param ordinal its ordinal there
     * @param type its type
     */
    record Leaf(Route parent, int ordinal, Type type) implements Selection {}

    /**
     * A struct of other selections.
     *
     * @param type the members' names and types
     * @param members the members
     * @param presence the column whose being null makes this struct null, if any
     */
    record Group(
            Type.Struct type,
            List<Selection> members,
            @Nullable Leaf presence) implements Selection {
        /** The members whose positions pass a test. */
        public Group only(IntPredicate kept) {
            List<Integer> positions =
                    IntStream.range(0, members.size()).filter(kept).boxed().toList();
            return new Group(
                    new Type.Struct(positions.stream().map(type::field).toList()),
                    positions.stream().map(members::get).toList(),
                    presence);
        }
    }
}
