package dev.polytopic.ingest.internal.upsert;

import dev.polytopic.ingest.internal.lake.RowChanges;
import dev.polytopic.ingest.internal.schema.Columns;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Something to write for a key.
 *
 * @param action what
 * @param event the event that it follows from
 * @param kind for an entry of {@code _tombstones}, its kind
 * @param row for an insert or an update, the table's new row
 * @param error for a row of {@code _errors}, its text, unless the event has it
 */
record Outcome(
        String action,
        Event event,
        Event.Kind kind,
        @Nullable InternalRow row,
        @Nullable String error) {
    static final String ACTION = RowChanges.ACTION;
    static final String TOMBSTONE = "tombstone";
    static final String ERROR = "error";

    static Outcome insert(Event event, InternalRow row) {
        return new Outcome(RowChanges.INSERT, event, event.kind(), row, null);
    }

    static Outcome update(Event event, InternalRow row) {
        return new Outcome(RowChanges.UPDATE, event, event.kind(), row, null);
    }

    static Outcome delete(Event stored) {
        return new Outcome(RowChanges.DELETE, stored, stored.kind(), null, null);
    }

    static Outcome tombstone(Event event, Event.Kind kind) {
        return new Outcome(TOMBSTONE, event, kind, null, null);
    }

    static Outcome error(Event event, @Nullable String error) {
        return new Outcome(ERROR, event, event.kind(), null, error);
    }

    static StructType typeFor(StructType table) {
        return new StructType()
                .add(ACTION, DataTypes.StringType)
                .add(Event.KIND, DataTypes.StringType)
                .add("position", DataTypes.StringType)
                .add(Event.ROW, table.asNullable())
                .add(Event.MESSAGE, Columns.ERRORS);
    }

    /** A row of {@link #typeFor}. */
    InternalRow toRow(StructType table) {
        InternalRow message = null;
        if (action.equals(ERROR)) {
            @Nullable Object[] fields = EventMaker.valuesOf(event.message(), Columns.ERRORS);
            fields[fields.length - 1] = error == null ? fields[fields.length - 1] : UTF8String.fromString(error);
            message = new GenericInternalRow(fields);
        }
        return new GenericInternalRow(new Object[] {
            UTF8String.fromString(action),
            UTF8String.fromString(kind.label()),
            event.position() == null
                    ? null
                    : UTF8String.fromString(event.position().toText()),
            row == null ? event.row(table.length()) : row,
            message
        });
    }
}
