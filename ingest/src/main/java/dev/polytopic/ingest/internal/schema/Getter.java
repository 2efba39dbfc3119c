package dev.polytopic.ingest.internal.schema;

import java.util.Arrays;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/** Reads one field of Spark's rows. {@link InternalRow#get} works out the type's layout anew for every value. */
public final class Getter {
    private enum Layout {
        LONG,
        INT,
        DOUBLE,
        BOOLEAN,
        STRING,
        BINARY,
        OTHER
    }

    private final int ordinal;
    private final DataType type;
    private final Layout layout;

    public Getter(int ordinal, DataType type) {
        this.ordinal = ordinal;
        this.type = type;
        layout = layoutOf(type);
    }

    /** One for each field. */
    public static Getter[] allOf(StructType struct) {
        Getter[] getters = new Getter[struct.length()];
        Arrays.setAll(getters, ordinal -> new Getter(ordinal, struct.fields()[ordinal].dataType()));
        return getters;
    }

    public @Nullable Object valueIn(InternalRow row) {
        if (row.isNullAt(ordinal)) {
            return null;
        }
        return switch (layout) {
            case LONG -> (Object) row.getLong(ordinal);
            case INT -> (Object) row.getInt(ordinal);
            case DOUBLE -> (Object) row.getDouble(ordinal);
            case BOOLEAN -> (Object) row.getBoolean(ordinal);
            case STRING -> row.getUTF8String(ordinal);
            case BINARY -> row.getBinary(ordinal);
            case OTHER -> row.get(ordinal, type);
        };
    }

    private static Layout layoutOf(DataType type) {
        if (type instanceof LongType || type instanceof TimestampType) {
            return Layout.LONG;
        }
        if (type instanceof IntegerType || type instanceof DateType) {
            return Layout.INT;
        }
        if (type instanceof DoubleType) {
            return Layout.DOUBLE;
        }
        if (type instanceof BooleanType) {
            return Layout.BOOLEAN;
        }
        if (type instanceof StringType) {
            return Layout.STRING;
        }
        return type instanceof BinaryType ? Layout.BINARY : Layout.OTHER;
    }
}
