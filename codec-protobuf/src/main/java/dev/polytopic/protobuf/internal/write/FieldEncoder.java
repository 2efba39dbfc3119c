package dev.polytopic.protobuf.internal.write;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.protobuf.internal.mapping.WireTypes;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueReader;

/** Writes one field of a struct, with its tags. */
final class FieldEncoder {
    private enum Layout {
        /** Must have a value: a required field, or either half of a map's entry. */
        REQUIRED,
        /** Written unless null. */
        EXPLICIT,
        /** Written unless null or the default. */
        IMPLICIT,
        REPEATED,
        PACKED
    }

    private final String name;
    private final int position;
    private final Type type;
    private final Layout layout;
    private final int tag;
    private final Encoder encoder;

    FieldEncoder(Shape.Message owner, Shape.Member member, Encoder encoder) {
        FieldDescriptor field = member.field();
        this.name = field.getName();
        this.position = member.position();
        this.type = member.shape().type();
        this.layout = owner.isEntry() ? Layout.REQUIRED : layoutOf(field);
        int wireType = layout == Layout.PACKED ? WireFormat.WIRETYPE_LENGTH_DELIMITED : WireTypes.of(field.getType());
        this.tag = WireOutput.tag(field.getNumber(), wireType);
        this.encoder = encoder;
    }

    private static Layout layoutOf(FieldDescriptor field) {
        if (field.isRepeated()) {
            return field.isPacked() ? Layout.PACKED : Layout.REPEATED;
        }
        return field.isRequired() ? Layout.REQUIRED : field.hasPresence() ? Layout.EXPLICIT : Layout.IMPLICIT;
    }

    void write(ValueReader struct, WireOutput out) {
        try {
            if (struct.isNull(position)) {
                if (layout == Layout.REQUIRED) {
                    throw BadMessageException.missing(type);
                }
            } else if (layout == Layout.REPEATED || layout == Layout.PACKED) {
                writeElements(struct.child(position), out);
            } else {
                int start = out.size();
                out.writeTag(tag);
                if (!encoder.write(struct, position, out) && layout == Layout.IMPLICIT) {
                    out.truncate(start);
                }
            }
        } catch (BadMessageException bad) {
            throw bad.inField(name);
        }
    }

    private void writeElements(ValueReader elements, WireOutput out) {
        int size = elements.size();
        int index = 0;
        try {
            if (layout == Layout.REPEATED) {
                for (; index < size; index++) {
                    out.writeTag(tag);
                    encoder.write(elements, index, out);
                }
            } else if (size > 0) {
                out.writeTag(tag);
                int mark = out.open();
                for (; index < size; index++) {
                    encoder.write(elements, index, out);
                }
                out.close(mark);
            }
        } catch (BadMessageException bad) {
            throw bad.atIndex(index);
        }
    }
}
