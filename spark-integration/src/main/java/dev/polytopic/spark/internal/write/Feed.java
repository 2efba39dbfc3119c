package dev.polytopic.spark.internal.write;

import dev.polytopic.codec.Serializer;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.convert.Conversion;
import dev.polytopic.spark.internal.row.RowView;
import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.spark.internal.row.Selection.Group;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.ValueReader;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/**
 * Pairs the columns that make up a key or a value with the format that serializes them.
 *
 * @param selection the columns
 * @param format the format
 * @param spelling the writer's own options for how string columns spell numbers and times
 * @param localeIsCertain whether the locale was set for the columns, not just for the messages
 */
record Feed(Selection selection, BoundFormat format, Map<String, String> spelling, boolean localeIsCertain)
        implements Serializable {

    /**
     * Matches columns to a format's type. A single column fits a struct with one field, and the reverse.
     *
     * @param name the name of the selection, if it is one column
     */
    static Feed of(Selection offered, String name, BoundFormat bound, TopicBinder binder, Problems problems) {
        Selection selection = offered;
        Type type = bound.type();
        if (offered instanceof Group group && !(type instanceof Type.Struct)) {
            Conversion.checkNames(group.type().names(), type, problems);
            selection = group.members().size() == 1 ? group.members().get(0) : group;
        } else if (type instanceof Type.Struct && !(offered.type() instanceof Type.Struct)) {
            selection = new Group(
                    Type.Struct.of(Type.Field.optional(name, offered.type())), List.of(offered), (Selection.Leaf)
                            offered);
        }
        if (type instanceof Type.Struct || !(selection instanceof Group) || !selection.equals(offered)) {
            Conversion.check(selection.type(), type, problems);
        }
        return ofChecked(selection, bound, binder);
    }

    /** For columns that the caller has checked against the format's type. */
    static Feed ofChecked(Selection selection, BoundFormat bound, TopicBinder binder) {
        return new Feed(selection, bound, Map.copyOf(binder.textOptions()), binder.setsLocale());
    }

    /** Turns rows into messages, or into null where the selection is null. Each task has its own. */
    Function<InternalRow, byte @Nullable []> newTask() {
        return newTask(format.newSerializer());
    }

    /** The same, with a serializer of the format that the caller holds. */
    Function<InternalRow, byte @Nullable []> newTask(Serializer serializer) {
        TextRules rules = format.columnRules(spelling);
        RowView view = new RowView(selection, format.type(), localeIsCertain ? rules : rules.withUncertainLocale());
        return row -> {
            ValueReader value = view.of(row);
            return value == null ? null : serializer.serialize(value);
        };
    }
}
