package dev.polytopic.spark.internal.change;

import static dev.polytopic.spark.internal.change.DebeziumEnvelope.ordinalIn;
import static dev.polytopic.spark.internal.change.DebeziumEnvelope.typeIn;
import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.change.Debezium;
import dev.polytopic.internal.change.LogPosition;
import dev.polytopic.internal.change.Operation;
import dev.polytopic.internal.envelope.DebeziumSource;
import dev.polytopic.internal.envelope.MaskedViews;
import dev.polytopic.internal.envelope.RowChange;
import dev.polytopic.spark.internal.change.Change.Gap;
import dev.polytopic.spark.internal.options.ReplicaIdentity;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.row.RowPacker;
import dev.polytopic.spark.internal.row.RowUnpacker;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Turns Debezium's events into changes. Each task has its own. */
final class DebeziumReader implements ChangeEnvelope.Reader {
    /** When an update changes the key, Debezium sends a delete and an insert, and puts this header on the insert. */
    private static final String OLD_KEY = "__debezium.oldkey";

    private final DebeziumEnvelope envelope;
    private final StructField[] columns;
    private final DebeziumPlaceholders placeholders;
    private final DebeziumSource source;
    private final RowPacker packer;
    private final RowUnpacker unpacker;
    private final int op;
    private final int sourceAt;
    private final StructField[] sourceFields;
    private final Image before;
    private final Image after;
    private final int rescued;
    private @Nullable UTF8String undeclared;

    /** The event's {@code before} or {@code after}, with each column's ordinal in it, or -1 if it is undeclared. */
    private final class Image {
        private final String name;
        private final int ordinal;
        private final int size;
        private final int[] ordinals;

        Image(String name) {
            this.name = name;
            DataType type = typeIn(envelope.event(), name);
            ordinal = type instanceof StructType ? ordinalIn(envelope.event(), name) : -1;
            size = type instanceof StructType struct ? struct.length() : 0;
            ordinals = Stream.of(columns)
                    .mapToInt(column -> typeIn(type, column.name()).sameType(column.dataType())
                            ? ordinalIn(type, column.name())
                            : -1)
                    .toArray();
        }

        boolean isIn(InternalRow event) {
            return ordinal >= 0 && !event.isNullAt(ordinal);
        }

        @Nullable
        Object[] valuesIn(InternalRow event) {
            if (!isIn(event)) {
                throw new BadMessageException(Kind.MISSING, "the row", "no value").inField(name);
            }
            InternalRow row = event.getStruct(ordinal, size);
            @Nullable Object[] values = new Object[columns.length];
            for (int column = 0; column < columns.length; column++) {
                values[column] = ordinals[column] < 0 ? null : row.get(ordinals[column], columns[column].dataType());
            }
            return values;
        }
    }

    DebeziumReader(DebeziumEnvelope envelope) {
        this.envelope = envelope;
        columns = envelope.row().fields();
        DataType declared = TypeMapping.toSpark(MaskedViews.columnsWithValues(envelope.format()));
        placeholders = new DebeziumPlaceholders(envelope.placeholder(), columns, declared, envelope.format());
        source = new DebeziumSource(envelope.format());
        sourceAt = ordinalIn(envelope.event(), "source");
        sourceFields =
                typeIn(envelope.event(), "source") instanceof StructType struct ? struct.fields() : new StructField[0];
        packer = new RowPacker(envelope.format(), envelope.event());
        unpacker = new RowUnpacker(envelope.event());
        op = ordinalIn(envelope.event(), "op");
        before = new Image("before");
        after = new Image("after");
        rescued =
                ordinalIn(envelope.event(), envelope.format().format().options().getOrDefault("rescuedDataColumn", ""));
    }

    @Override
    public @Nullable Change read(RowChange part, Headers headers) {
        byte[] message = requireNonNull(part.bytes());
        InternalRow event = (InternalRow) unpacker.unpack(packer.pack(message, headers));
        if (event == null) {
            // A tombstone with Connect's wrapper around it.
            return null;
        }
        Operation reported = Debezium.operationOf(
                event.isNullAt(op) ? null : event.getString(op),
                "op",
                envelope.format().isMasked());
        Operation operation = reported == Operation.UPDATE ? part.operation() : reported;
        undeclared = rescued < 0 ? null : event.getUTF8String(rescued);
        source.of(ordinal -> sourceField(event, ordinal), message, headers);
        LogPosition position = envelope.view() == View.LATEST ? source.position() : null;
        if (operation == Operation.INSERT || operation == Operation.UPDATE) {
            Change change = new Change(operation, after.valuesIn(event), position);
            boolean changesRow = reported == Operation.UPDATE || headers.last(OLD_KEY) != null;
            markGaps(change, changesRow && !before.isIn(event) && envelope.identity() != ReplicaIdentity.FULL);
            return change;
        }
        boolean showsOldRow = operation == Operation.DELETE && envelope.view() == View.CHANGES;
        @Nullable Object[] old = showsOldRow ? before.valuesIn(event) : new Object[columns.length];
        for (int column = 0; column < columns.length; column++) {
            old[column] = placeholders.is(column, old[column]) ? null : old[column];
        }
        return new Change(operation, old, position);
    }

    @Override
    public @Nullable UTF8String undeclared() {
        return undeclared;
    }

    private void markGaps(Change change, boolean lacksOldRow) {
        for (int column = 0; column < columns.length; column++) {
            Object value = change.valueOf(column);
            if (placeholders.is(column, value)) {
                boolean mayHaveChanged = envelope.mayMissLobs() && (envelope.isOracle() || source.isOracle());
                change.setGap(column, mayHaveChanged ? Gap.UNKNOWN : Gap.UNCHANGED);
            } else if (value == null && lacksOldRow && placeholders.isNullIn(column)) {
                change.setGap(column, Gap.NULL_OR_UNCHANGED);
            }
        }
    }

    private @Nullable Object sourceField(InternalRow event, int ordinal) {
        InternalRow fields = event.getStruct(sourceAt, sourceFields.length);
        return fields == null ? null : fields.get(ordinal, sourceFields[ordinal].dataType());
    }
}
