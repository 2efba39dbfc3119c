package dev.polytopic.spark.internal.row;

import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;

/**
 * How much of one field a query wants.
 *
 * @param part the field's type after pruning, or {@link #ALL}
 * @param isLaidOut whether the row holds it
 * @param need what a parser must write there
 * @param unselected the need of the fields that are left out
 */
record Portion(DataType part, boolean isLaidOut, Need need, Need unselected) {
    private static final DataType ALL = DataTypes.NullType;

    static final Portion WHOLE = of(ALL, Need.CHECK);

    static final Portion NOTHING = new Portion(ALL, false, Need.NOTHING, Need.NOTHING);

    static Portion of(DataType part, Need unselected) {
        return new Portion(part, true, Need.VALUE, unselected);
    }

    /** The portion of each field of a struct, or the one of an array's elements or of a map's entries. */
    List<Portion> within(Type.Container type) {
        if (type instanceof Type.Struct struct) {
            return ofFields(struct);
        }
        if (type instanceof Type.ArrayOf) {
            return List.of(part instanceof ArrayType array ? selected(array.elementType()) : this);
        }
        StructType entry = new StructType().add("key", ALL);
        if (need == Need.VALUE) {
            entry = entry.add("value", part instanceof MapType map ? map.valueType() : ALL);
        }
        return List.of(selected(entry));
    }

    private List<Portion> ofFields(Type.Struct type) {
        List<Portion> portions = new ArrayList<>();
        Portion leftOut = new Portion(new StructType(), false, unselected, unselected);
        int next = 0;
        for (Type.Field field : type.fields()) {
            if (!(part instanceof StructType struct)) {
                portions.add(this);
            } else if (next < struct.length() && struct.fields()[next].name().equals(field.name())) {
                portions.add(selected(struct.fields()[next++].dataType()));
            } else {
                portions.add(leftOut);
            }
        }
        return portions;
    }

    private Portion selected(DataType inner) {
        return new Portion(inner, isLaidOut, Need.VALUE, unselected);
    }
}
