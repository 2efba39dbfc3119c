package dev.polytopic.spark.internal.row;

import static java.util.Objects.requireNonNull;

import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.validation.ValidationException;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;

/** Our types as Spark's, and back. */
public final class TypeMapping {
    private static final Map<Simple, DataType> SIMPLE = Map.ofEntries(
            Map.entry(Simple.BOOLEAN, DataTypes.BooleanType),
            Map.entry(Simple.TINYINT, DataTypes.ByteType),
            Map.entry(Simple.SMALLINT, DataTypes.ShortType),
            Map.entry(Simple.INT, DataTypes.IntegerType),
            Map.entry(Simple.BIGINT, DataTypes.LongType),
            Map.entry(Simple.FLOAT, DataTypes.FloatType),
            Map.entry(Simple.DOUBLE, DataTypes.DoubleType),
            Map.entry(Simple.STRING, DataTypes.StringType),
            Map.entry(Simple.BINARY, DataTypes.BinaryType),
            Map.entry(Simple.DATE, DataTypes.DateType),
            Map.entry(Simple.TIMESTAMP, DataTypes.TimestampType),
            Map.entry(Simple.TIMESTAMP_NTZ, DataTypes.TimestampNTZType),
            Map.entry(Simple.INTERVAL, DataTypes.createDayTimeIntervalType()));

    private TypeMapping() {}

    /** The Spark type of ours. */
    public static DataType toSpark(Type type) {
        if (type instanceof Type.Struct struct) {
            return new StructType(struct.fields().stream()
                    .map(field -> DataTypes.createStructField(field.name(), toSpark(field.type()), field.nullable()))
                    .toArray(StructField[]::new));
        }
        if (type instanceof Type.ArrayOf array) {
            return DataTypes.createArrayType(toSpark(array.element()), array.nullableElements());
        }
        if (type instanceof Type.MapOf map) {
            return DataTypes.createMapType(toSpark(map.key()), toSpark(map.value()), map.nullableValues());
        }
        if (type instanceof Type.Decimal decimal) {
            return DataTypes.createDecimalType(decimal.precision(), decimal.scale());
        }
        return type == Simple.VARIANT ? Variants.type() : requireNonNull(SIMPLE.get((Simple) type));
    }

    /**
     * Our type of Spark's. A column of nothing but nulls counts as a STRING.
     *
     * @throws ValidationException for a type that no format holds
     */
    public static Type fromSpark(DataType type) {
        if (type instanceof StructType struct) {
            return new Type.Struct(Stream.of(struct.fields())
                    .map(field -> new Type.Field(field.name(), fromSpark(field.dataType()), field.nullable()))
                    .toList());
        }
        if (type instanceof ArrayType array) {
            return new Type.ArrayOf(fromSpark(array.elementType()), array.containsNull());
        }
        if (type instanceof MapType map) {
            return new Type.MapOf(fromSpark(map.keyType()), fromSpark(map.valueType()), map.valueContainsNull());
        }
        if (type instanceof DecimalType decimal && decimal.scale() >= 0) {
            return new Type.Decimal(decimal.precision(), decimal.scale());
        }
        if (type instanceof UserDefinedType<?> userDefined) {
            return fromSpark(userDefined.sqlType());
        }
        if (type instanceof StringType || type instanceof NullType) {
            return Simple.STRING;
        }
        if (Variants.is(type)) {
            return Simple.VARIANT;
        }
        if (type instanceof DayTimeIntervalType) {
            return Simple.INTERVAL;
        }
        return Stream.of(Simple.values())
                .filter(simple -> type.equals(SIMPLE.get(simple)))
                .findFirst()
                .orElseThrow(
                        () -> new ValidationException("no format holds the type " + type.sql() + "; cast the column"));
    }

    /** The type with every field nullable but maps' keys. Spark's own flags change as it plans, so none is trusted. */
    public static Type nullable(Type type) {
        if (type instanceof Type.Struct struct) {
            return new Type.Struct(struct.fields().stream()
                    .map(field -> Type.Field.optional(field.name(), nullable(field.type())))
                    .toList());
        }
        if (type instanceof Type.ArrayOf array) {
            return new Type.ArrayOf(nullable(array.element()), true);
        }
        return type instanceof Type.MapOf map ? new Type.MapOf(nullable(map.key()), nullable(map.value()), true) : type;
    }
}
