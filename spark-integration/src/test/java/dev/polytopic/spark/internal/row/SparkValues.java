package dev.polytopic.spark.internal.row;

import dev.polytopic.type.Type;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.RowFactory;

/** Plain values as a Spark {@code Row} holds them. */
public final class SparkValues {
    private SparkValues() {}

    public static Object of(Type type, Object value) {
        if (value instanceof ByteBuffer bytes) {
            return bytes.array();
        }
        if (value instanceof List<?> list) {
            return list.stream()
                    .map(element -> of(((Type.ArrayOf) type).element(), element))
                    .toList();
        }
        if (value instanceof Map<?, ?> fields && type instanceof Type.Struct struct) {
            return RowFactory.create(struct.fields().stream()
                    .map(field -> of(field.type(), fields.get(field.name())))
                    .toArray());
        }
        if (value instanceof Map<?, ?> entries && type instanceof Type.MapOf map) {
            Map<Object, Object> converted = new LinkedHashMap<>();
            entries.forEach((key, entry) -> converted.put(of(map.key(), key), of(map.value(), entry)));
            return converted;
        }
        return value;
    }
}
