package dev.polytopic.protobuf;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.CodecContract;
import dev.polytopic.contract.Feature;
import dev.polytopic.format.Format;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import java.util.Locale;

class ProtobufContractTest extends CodecContract {
    @Override
    protected Format formatFor(Type type) {
        return Protobuf.format(Fixtures.PROTO3.replace("proto3", "proto2") + message("M", (Type.Struct) type));
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything()
                .topLevel(Kind.STRUCT)
                .withoutKinds(Kind.TINYINT, Kind.SMALLINT, Kind.DECIMAL, Kind.DATE, Kind.TIMESTAMP_NTZ)
                .mapKeys(Kind.BOOLEAN, Kind.INT, Kind.BIGINT, Kind.STRING)
                .notInside(Kind.ARRAY, Kind.ARRAY, Kind.MAP)
                .notInside(Kind.MAP, Kind.ARRAY, Kind.MAP)
                .without(
                        Feature.NULL_ELEMENTS,
                        Feature.NULL_MAP_VALUES,
                        Feature.NULL_COLLECTIONS,
                        Feature.EXTREME_TIMES,
                        Feature.ODD_FIELD_NAMES);
    }

    private static String message(String name, Type.Struct struct) {
        StringBuilder text = new StringBuilder("message " + name + " {\n");
        int number = 0;
        for (Type.Field field : struct.fields()) {
            String declared;
            if (field.type() instanceof Type.MapOf map) {
                declared = "map<" + typeName(map.key(), text) + ", " + typeName(map.value(), text) + ">";
            } else if (field.type() instanceof Type.ArrayOf array) {
                declared = "repeated " + typeName(array.element(), text);
            } else {
                declared = (field.nullable() ? "optional " : "required ") + typeName(field.type(), text);
            }
            text.append(declared + " " + field.name() + " = " + ++number + ";\n");
        }
        return text + "}\n";
    }

    private static String typeName(Type type, StringBuilder scope) {
        return switch (type.kind()) {
            case BOOLEAN -> "bool";
            case INT -> "int32";
            case BIGINT -> "sint64";
            case BINARY -> "bytes";
            case TIMESTAMP -> "google.protobuf.Timestamp";
            case INTERVAL -> "google.protobuf.Duration";
            case STRUCT -> {
                String name = "Nested" + scope.length();
                scope.append(message(name, (Type.Struct) type));
                yield name;
            }
            default -> type.toString().toLowerCase(Locale.ROOT);
        };
    }
}
