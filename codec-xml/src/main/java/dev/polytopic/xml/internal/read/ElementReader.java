package dev.polytopic.xml.internal.read;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlScope;

/** Reads one element as a value. A schema compiles to a tree of these, which belongs to one task. */
interface ElementReader {
    /** Moves from a start tag to its end tag, and writes the value, or null, to a position. */
    void read(DocumentCursor in, ValueWriter out, int position);

    /** The reader for an element that holds a whole value of this type. */
    static ElementReader of(Type type, XmlScope scope) {
        return of(type, scope, new JsonText(type, scope, false));
    }

    /** The reader for the element of a field or of a map's value, which repeats if that is an array. */
    static ElementReader ofMember(Type type, XmlScope scope) {
        return type instanceof Type.ArrayOf array
                ? of(array.element(), scope, new JsonText(array.element(), scope, true))
                : of(type, scope);
    }

    private static ElementReader of(Type type, XmlScope scope, JsonText json) {
        if (scope.layout().holdsJson()) {
            return new ElementJson(scope.options());
        }
        if (type instanceof Type.Struct struct) {
            return new StructReader(struct, scope, json);
        }
        if (type instanceof Type.ArrayOf array) {
            return new ArrayReader(array, scope);
        }
        return type instanceof Type.MapOf map ? new MapReader(map, scope, json) : new ScalarReader(type, scope, json);
    }

    /** Adds the element at the cursor to an array. */
    default void append(DocumentCursor in, ValueWriter array) {
        int index = array.size();
        try {
            read(in, array, index);
        } catch (BadMessageException bad) {
            throw bad.atIndex(index);
        }
    }
}
