package dev.polytopic.spark.internal.row;

import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.types.StructType;

/** Packs a struct of Spark's values as a {@link RowPacker} would have. Each task has its own. */
public final class Repacker {
    private final UnsafeProjection projection;

    /** For structs of a type. */
    public Repacker(StructType type) {
        projection = UnsafeProjection.create(new StructType().add("value", type));
    }

    /** A new array with the row of these fields, for {@link RowUnpacker}. */
    public byte[] pack(Object[] fields) {
        return projection
                .apply(new GenericInternalRow(new Object[] {new GenericInternalRow(fields)}))
                .copy()
                .getBytes();
    }
}
