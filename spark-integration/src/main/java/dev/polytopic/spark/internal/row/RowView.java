package dev.polytopic.spark.internal.row;

import dev.polytopic.internal.convert.Conversion;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueReader;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** Shows a selection of each row as a value of the type that is wanted. Each task has its own. */
public final class RowView {
    private final SelectionReader selected;
    private final UnaryOperator<ValueReader> conversion;

    /** The selection's type must have passed {@link Conversion#check} against the wanted one. */
    public RowView(Selection selection, Type wanted, TextRules rules) {
        selected = new SelectionReader(selection);
        conversion = Conversion.between(TypeMapping.nullable(selection.type()), wanted, rules);
    }

    /** A reader with the row's value at position 0, or null if that value is null. */
    public @Nullable ValueReader of(InternalRow row) {
        ValueReader reader = selected.over(row);
        if (reader.isNull(0)) {
            return null;
        }
        ValueReader converted = conversion.apply(reader);
        if (converted.isNull(0)) {
            // Blank text reads as null, but a null here would be a tombstone, which deletes.
            throw new BadMessageException(BadMessageException.Kind.VALUE, "a value or a real null", "blank text");
        }
        return converted;
    }
}
