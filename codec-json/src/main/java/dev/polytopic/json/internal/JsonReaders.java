package dev.polytopic.json.internal;

import dev.polytopic.type.Type;

/** Compiles a type, and what a Kafka Connect schema declares about it, into a tree of readers. */
final class JsonReaders {
    private JsonReaders() {}

    static JsonReader of(Type type, ConnectSchema declared, JsonOptions options) {
        if (type instanceof Type.Struct struct) {
            return new StructReader(struct, declared, options);
        }
        if (type instanceof Type.ArrayOf array) {
            return new ArrayReader(array, of(array.element(), declared.part("items"), options));
        }
        if (type instanceof Type.MapOf map) {
            return new MapReader(map, declared, options);
        }
        JsonReader plain = switch (type.kind()) {
            case STRING -> new StringReader();
            case BINARY -> new BinaryReader();
            default -> new ScalarReader(type, options);
        };
        return ConnectReader.around(plain, type, declared);
    }
}
