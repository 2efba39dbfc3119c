package dev.polytopic.spark.internal.change;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.polytopic.internal.change.LogPosition;
import dev.polytopic.internal.change.Operation;
import dev.polytopic.spark.internal.options.View;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** An insert, update or delete, the same for every envelope. It is packed as the row's columns, then {@link #OP}. */
public final class Change {
    /** The column that says what happened to the row. */
    public static final String OP = "_op";

    private static final Map<Operation, UTF8String> WORDS = Stream.of(Operation.values())
            .collect(toMap(operation -> operation, operation -> UTF8String.fromString(operation.toString())));
    private static final Gap[] GAPS = Gap.values();

    private final UTF8String operation;
    private final @Nullable Object[] values;
    private final byte[] gaps;
    private final @Nullable LogPosition position;

    /** Whether a change omits a column's value, and what that means. PostgreSQL omits unchanged large values. */
    public enum Gap {
        /** The change has the value. */
        NONE,
        /** Omitted, and the same as before. */
        UNCHANGED,
        /** Sent as null, but perhaps unchanged. It is surely null only if it was null or an empty array before. */
        NULL_OR_UNCHANGED,
        /** Omitted, and it may have changed. */
        UNKNOWN;

        /**
         * Whether the column's previous value resolves this gap. The database always resends a small value, but only
         * null and an empty array are certain to count as small.
         */
        public boolean isFilledBy(@Nullable Object earlier) {
            boolean isSmall = earlier == null || (earlier instanceof ArrayData array && array.numElements() == 0);
            return this == UNCHANGED || (this == NULL_OR_UNCHANGED && isSmall);
        }
    }

    /** A change without gaps. It takes over the array, which has Spark's internal value for each column. */
    Change(Operation operation, @Nullable Object[] values, @Nullable LogPosition position) {
        this(requireNonNull(WORDS.get(operation)), values, new byte[values.length], position);
    }

    private Change(UTF8String operation, @Nullable Object[] values, byte[] gaps, @Nullable LogPosition position) {
        this.operation = operation;
        this.values = values;
        this.gaps = gaps;
        this.position = position;
    }

    /** Only {@code latest} compares changes, so only there are the gaps and the log position packed too. */
    static StructType typeOf(StructType row, View view) {
        StructType shown = row.add(OP, DataTypes.StringType);
        return view == View.LATEST
                ? shown.add("__polytopic_gaps", DataTypes.BinaryType)
                        .add("__polytopic_log", DataTypes.StringType)
                        .add("__polytopic_position", DataTypes.createArrayType(DataTypes.LongType))
                : shown;
    }

    /** Reads a change back from the fields that were packed for {@code latest}. */
    public static Change of(InternalRow fields, StructType row) {
        int width = row.length();
        @Nullable Object[] values = new Object[width];
        Arrays.setAll(values, column -> fields.get(column, row.fields()[column].dataType()));
        LogPosition position = fields.isNullAt(width + 2)
                ? null
                : new LogPosition(
                        fields.getString(width + 2), fields.getArray(width + 3).toLongArray());
        return new Change(fields.getUTF8String(width), values, fields.getBinary(width + 1), position);
    }

    /** The fields of {@link ChangeEnvelope#unwrapped}. */
    public Object[] toFields(View view) {
        int width = values.length;
        Object[] fields = Arrays.copyOf(values, width + (view == View.LATEST ? 4 : 1));
        fields[width] = operation;
        if (view == View.LATEST) {
            fields[width + 1] = gaps;
            if (position != null) {
                fields[width + 2] = UTF8String.fromString(position.log());
                fields[width + 3] = UnsafeArrayData.fromPrimitiveArray(position.numbers());
            }
        }
        return fields;
    }

    /** Only {@code latest} lets a TRUNCATE through, and applies it. */
    public boolean is(Operation wanted) {
        return operation.equals(WORDS.get(wanted));
    }

    public @Nullable Object valueOf(int column) {
        return values[column];
    }

    public Gap gapIn(int column) {
        return GAPS[gaps[column]];
    }

    @SuppressWarnings("EnumOrdinal") // The number lives no longer than one query.
    void setGap(int column, Gap gap) {
        gaps[column] = (byte) gap.ordinal();
    }

    public UTF8String operation() {
        return operation;
    }

    public @Nullable LogPosition position() {
        return position;
    }
}
