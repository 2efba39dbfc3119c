package dev.polytopic.spark.internal.catalyst;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Which parts of a value a query uses, so that the rest need not be decoded. For an array or a map it describes each
 * element or value, since the size and the keys are always kept.
 *
 * @param extent whether it is nothing, some fields or all
 * @param fields the fields that are used, by name
 */
public record Demand(Extent extent, Map<String, Demand> fields) implements Serializable {
    public static final Demand NONE = new Demand(Extent.NONE, Map.of());
    public static final Demand WHOLE = new Demand(Extent.WHOLE, Map.of());

    /** Only whether the value is null. */
    static final Demand PRESENCE = new Demand(Extent.FIELDS, Map.of());

    /** From the least to the most. */
    public enum Extent {
        NONE,
        FIELDS,
        WHOLE
    }

    /** Every field of a type, listed by name. */
    public static Demand ofAll(DataType type) {
        if (type instanceof StructType struct) {
            Map<String, Demand> fields = new HashMap<>();
            Stream.of(struct.fields()).forEach(field -> fields.put(field.name(), ofAll(field.dataType())));
            return new Demand(Extent.FIELDS, fields);
        }
        if (type instanceof ArrayType array) {
            return ofAll(array.elementType());
        }
        return type instanceof MapType map ? ofAll(map.valueType()) : WHOLE;
    }

    /** The demand on a struct whose given field has this demand. */
    public Demand within(String field) {
        return new Demand(Extent.FIELDS, Map.of(field, and(PRESENCE)));
    }

    /** The demand on one of a struct's fields. */
    public Demand of(String field) {
        return extent == Extent.WHOLE ? WHOLE : fields.getOrDefault(field, NONE);
    }

    /** The union of two demands. */
    public Demand and(Demand other) {
        if (extent != Extent.FIELDS || other.extent != Extent.FIELDS) {
            return extent.compareTo(other.extent) > 0 ? this : other;
        }
        Map<String, Demand> both = new HashMap<>(fields);
        other.fields.forEach((name, demand) -> both.merge(name, demand, Demand::and));
        return new Demand(Extent.FIELDS, both);
    }

    public boolean isNone() {
        return extent == Extent.NONE;
    }

    /** The type without its unused fields, at any depth. */
    public DataType partOf(DataType type) {
        if (extent == Extent.WHOLE) {
            return type;
        }
        if (type instanceof StructType struct) {
            return new StructType(Stream.of(struct.fields())
                    .filter(field -> fields.containsKey(field.name()))
                    .map(field -> new StructField(
                            field.name(),
                            of(field.name()).partOf(field.dataType()),
                            field.nullable(),
                            field.metadata()))
                    .toArray(StructField[]::new));
        }
        if (type instanceof ArrayType array) {
            return new ArrayType(partOf(array.elementType()), array.containsNull());
        }
        return type instanceof MapType map
                ? new MapType(map.keyType(), partOf(map.valueType()), map.valueContainsNull())
                : type;
    }
}
