package dev.polytopic.spark.internal.row;

import dev.polytopic.spark.internal.row.RowReader.Accessor;
import dev.polytopic.spark.internal.row.Selection.Group;
import dev.polytopic.spark.internal.row.Selection.Leaf;
import dev.polytopic.spark.internal.row.Selection.Route;
import dev.polytopic.value.ValueReader;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;

/** Reads a selection from each row. */
final class SelectionReader {
    private final Holder row = Holder.ofStructs(0);

    /** Each comes after the one that holds it. */
    private final List<Nested> structs = new ArrayList<>();

    private final RowReader reader;

    /** A struct on the way to a column. Where it is null, it stands as {@code nulls}. */
    private record Nested(Holder parent, int ordinal, Holder holder, InternalRow nulls) {}

    SelectionReader(Selection selection) {
        reader = new RowReader(List.of(accessorOf(selection)));
    }

    /** A reader with the row's selection at position 0. */
    ValueReader over(InternalRow next) {
        row.hold(next);
        for (int index = 0; index < structs.size(); index++) {
            Nested struct = structs.get(index);
            if (struct.parent.isNull(struct.ordinal)) {
                struct.holder.hold(struct.nulls);
            } else {
                struct.holder.open(struct.parent, struct.ordinal);
            }
        }
        return reader;
    }

    private Accessor accessorOf(Selection selection) {
        if (selection instanceof Leaf leaf) {
            return new Accessor(holderAt(leaf.parent()), leaf.ordinal(), leaf.type());
        }
        Group group = (Group) selection;
        RowReader members =
                new RowReader(group.members().stream().map(this::accessorOf).toList());
        Leaf presence = group.presence();
        if (presence != null) {
            return new Accessor(holderAt(presence.parent()), presence.ordinal(), group.type(), ordinal -> members);
        }
        Holder neverNull = Holder.ofStructs(1);
        neverNull.hold(new GenericInternalRow(new Object[] {true}));
        return new Accessor(neverNull, 0, group.type(), ordinal -> members);
    }

    private Holder holderAt(Route route) {
        Holder holder = row;
        for (int level = 0; level < route.ordinals().size(); level++) {
            holder = holderIn(holder, route.ordinals().get(level), route.sizes().get(level));
        }
        return holder;
    }

    private Holder holderIn(Holder parent, int ordinal, int size) {
        for (Nested known : structs) {
            if (known.parent == parent && known.ordinal == ordinal) {
                return known.holder;
            }
        }
        Holder holder = Holder.ofStructs(size);
        structs.add(new Nested(parent, ordinal, holder, new GenericInternalRow(size)));
        return holder;
    }
}
