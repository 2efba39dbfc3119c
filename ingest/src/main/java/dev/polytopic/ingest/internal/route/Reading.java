package dev.polytopic.ingest.internal.route;

import dev.polytopic.codec.Headers;
import dev.polytopic.ingest.internal.schema.Columns;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.envelope.RowChange;
import dev.polytopic.spark.internal.change.Change;
import dev.polytopic.spark.internal.change.ChangeEnvelope;
import dev.polytopic.spark.internal.change.ValuePacker;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.row.RowUnpacker;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * A value as one schema reads it.
 *
 * @param format that of the whole value
 * @param envelope what the table's view takes the row out of, if anything
 * @param eventType the field that holds the value in a table of several types of record; or null
 */
record Reading(
        BoundFormat format,
        @Nullable ChangeEnvelope envelope,
        @Nullable String eventType) implements Serializable {
    /** The columns that it fills. It may have {@link Columns#RESCUED}, but none of ingest's others. */
    StructType columns() {
        DataType type = envelope == null ? TypeMapping.toSpark(format.type()) : envelope.row();
        if (eventType != null && envelope == null) {
            return Columns.named(new StructType().add(eventType, type));
        }
        return Columns.named(type instanceof StructType struct ? struct : new StructType().add(Columns.VALUE, type));
    }

    /**
     * What was read of a message.
     *
     * @param row a row of {@link #columns}
     * @param change null without an envelope
     * @param undeclared what an envelope's row has beyond its schema, as JSON
     */
    record Result(
            InternalRow row,
            @Nullable Change change,
            @Nullable UTF8String undeclared) {}

    /** Gives null for a message that stands for a tombstone. Each task has its own. */
    interface Reader {
        @Nullable
        Result read(RowChange part, Headers headers);
    }

    Reader newReader(String topic, View view) {
        if (envelope != null) {
            ChangeEnvelope.Reader changes = envelope.newReader();
            int width = envelope.row().length();
            return (part, headers) -> {
                Change change = changes.read(part, headers);
                if (change == null) {
                    return null;
                }
                if (view == View.CHANGES) {
                    ValuePacker.requireStandsAlone(change, width, envelope);
                }
                return new Result(
                        new GenericInternalRow(Arrays.copyOf(change.toFields(view), width)),
                        change,
                        changes.undeclared());
            };
        }
        DataType type = TypeMapping.toSpark(format.type());
        ValuePacker packer = ValuePacker.of(topic, view, format, type, null);
        RowUnpacker unpacker = new RowUnpacker(type);
        boolean isRow = type instanceof StructType && eventType == null;
        return (part, headers) -> {
            Object value;
            try {
                value = unpacker.unpack(packer.pack(part, headers));
            } catch (ValidationException unknown) {
                // A query stops at an envelope that it does not know, but here the other topics must go on.
                throw new BadMessageException(BadMessageException.Kind.SCHEMA, "a plain value", "an envelope")
                        .withHint(String.valueOf(unknown.getMessage()));
            }
            return value == null
                    ? null
                    : new Result(
                            isRow ? (InternalRow) value : new GenericInternalRow(new Object[] {value}), null, null);
        };
    }
}
