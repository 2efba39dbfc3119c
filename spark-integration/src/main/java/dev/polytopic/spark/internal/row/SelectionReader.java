package dev.polytopic.spark.internal.row;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.row.Selection.Group;
import dev.polytopic.spark.internal.row.Selection.Leaf;
import dev.polytopic.spark.internal.row.Selection.Route;
import dev.polytopic.type.Type;
import dev.polytopic.value.ValueReader;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.jspecify.annotations.Nullable;

/** Reads selections from a row as the fields of one struct. */
final class SelectionReader extends RowReader {
    private final int[][] ordinals;
    private final int[][] sizes;

    private SelectionReader(List<Selection> members, List<Route> routes) {
        super(
                routes.size(),
                members.stream().map(member -> place(member, routes)).toList(),
                Type.Kind.STRUCT);
        ordinals = routes.stream().map(route -> toArray(route.ordinals())).toArray(int[][]::new);
        sizes = routes.stream().map(route -> toArray(route.sizes())).toArray(int[][]::new);
    }

    static SelectionReader of(List<Selection> members) {
        Stream<Route> parents = members.stream()
                .map(SelectionReader::leafOf)
                .filter(Objects::nonNull)
                .map(Leaf::parent);
        return new SelectionReader(
                members, Stream.concat(Stream.of(Route.ROW), parents).distinct().toList());
    }

    /** Turns to a row. The ordinal is not used, since every route starts at the row itself. */
    @Override
    void open(SpecializedGetters row, int ordinal) {
        for (int route = 0; route < holders.length; route++) {
            SpecializedGetters holder = row;
            for (int level = 0; level < ordinals[route].length && holder != null; level++) {
                int field = ordinals[route][level];
                holder = holder.isNullAt(field) ? null : holder.getStruct(field, sizes[route][level]);
            }
            holders[route] = holder;
        }
    }

    @Override
    public boolean isNull(int position) {
        return places[position].ordinal >= 0 && super.isNull(position);
    }

    @Override
    public ValueReader child(int position) {
        if (places[position].child instanceof SelectionReader group) {
            group.open(requireNonNull(holders[0]), 0);
            return group;
        }
        return super.child(position);
    }

    private static Place place(Selection member, List<Route> routes) {
        Leaf leaf = leafOf(member);
        RowReader child = member instanceof Group group ? of(group.members()) : RowReader.of(member.type());
        return leaf == null
                ? new Place(0, -1, member.type(), child)
                : new Place(routes.indexOf(leaf.parent()), leaf.ordinal(), member.type(), child);
    }

    private static @Nullable Leaf leafOf(Selection member) {
        return member instanceof Group group ? group.presence() : (Leaf) member;
    }

    private static int[] toArray(List<Integer> numbers) {
        return numbers.stream().mapToInt(Integer::intValue).toArray();
    }
}
