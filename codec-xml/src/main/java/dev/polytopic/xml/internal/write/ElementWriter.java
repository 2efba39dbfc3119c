package dev.polytopic.xml.internal.write;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.XmlScope;
import dev.polytopic.xml.internal.XmlSyntax;

/** Writes one value as an element. A schema compiles to a tree of these, which belongs to one task. */
interface ElementWriter {
    /** Writes a value that is not null. */
    void write(ValueReader in, int position, XmlOutput.Tag tag, XmlOutput out);

    /** Writes a null where leaving it out would lose it: in an array or a map. */
    default void writeNull(XmlOutput.Tag tag, XmlOutput out) {
        out.nil(tag);
    }

    /** Writes an element for each value of an array. */
    default void writeEach(ValueReader array, XmlOutput.Tag tag, XmlOutput out) {
        for (int index = 0; index < array.size(); index++) {
            try {
                if (array.isNull(index)) {
                    writeNull(tag, out);
                } else {
                    write(array, index, tag, out);
                }
            } catch (BadMessageException bad) {
                throw bad.atIndex(index);
            }
        }
    }

    /** The writer of one element that holds a whole value of this type. */
    static ElementWriter of(Type type, XmlScope scope) {
        if (scope.layout().holdsJson()) {
            return new JsonElementWriter(scope.options());
        }
        if (type instanceof Type.Struct struct) {
            return new StructWriter(struct, scope);
        }
        if (type instanceof Type.ArrayOf array) {
            ElementWriter items = of(array.element(), scope);
            XmlOutput.Tag item = new XmlOutput.Tag(XmlSyntax.ITEM);
            return (in, position, tag, out) -> {
                out.open(tag);
                out.startContent();
                items.writeEach(in.child(position), item, out);
                out.close(tag);
            };
        }
        return type instanceof Type.MapOf map ? new MapWriter(map, scope) : new ScalarWriter(type, scope);
    }

    /** The writer of a struct's field or a map's value, where an array is its element repeated. */
    static ElementWriter of(Type.Field field, XmlScope scope) {
        if (!(field.type() instanceof Type.ArrayOf type)) {
            return of(field.type(), scope);
        }
        ElementWriter items = of(type.element(), scope);
        return (in, position, tag, out) -> {
            ValueReader array = in.child(position);
            if (array.size() == 0) {
                out.emptyArray(tag);
            }
            items.writeEach(array, tag, out);
        };
    }
}
