package dev.polytopic.xml;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.CodecContract;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitrary;

class XmlContractTest extends CodecContract {
    @Override
    protected Format formatFor(Type type) {
        return Xml.format(SchemaSource.of(type));
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything()
                .mapKeys(Kind.STRING)
                .fieldNames("a", "A", "_a", "_B", "_1", "item", "ROW", "größe", "x-y.z", "名前", "_nil", "_value")
                .characters(c -> c >= ' ' ? c != 0xFFFE && c != 0xFFFF : c == '\t' || c == '\n' || c == '\r');
    }

    @Override
    protected Arbitrary<Object> values(Type boundType) {
        return super.values(boundType).map(value -> withWritableMaps(boundType, value));
    }

    /** Gives maps keys that are XML names, and takes null arrays out of them. */
    private static Object withWritableMaps(Type type, Object value) {
        if (type instanceof Type.ArrayOf array && value instanceof List<?> elements) {
            return elements.stream()
                    .map(element -> withWritableMaps(array.element(), element))
                    .toList();
        }
        if (!(value instanceof Map<?, ?> entries)) {
            return value;
        }
        Map<String, Object> result = new LinkedHashMap<>();
        if (type instanceof Type.Struct struct) {
            struct.fields()
                    .forEach(field ->
                            result.put(field.name(), withWritableMaps(field.type(), entries.get(field.name()))));
        } else if (type instanceof Type.MapOf map) {
            for (Object entry : entries.values()) {
                int index = result.size();
                if (entry != null || !(map.value() instanceof Type.ArrayOf)) {
                    String key = index == 1 ? "_VALUE" : (index % 2 == 0 ? "k" : "_k") + index;
                    result.put(key, withWritableMaps(map.value(), entry));
                }
            }
        }
        return result;
    }
}
