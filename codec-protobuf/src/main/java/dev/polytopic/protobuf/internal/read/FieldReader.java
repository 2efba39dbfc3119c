package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Need;
import dev.polytopic.value.ValueWriter;

/** Reads one occurrence of a field into its message's struct. */
final class FieldReader {
    private final FieldDescriptor declared;
    private final int position;
    private final int wireType;
    private final boolean repeated;
    private final boolean packable;
    private final int[] rivals;
    private final PartReader reader;

    /** The rivals are the positions of the other members of the field's oneof. */
    FieldReader(TypedSchema.Member member, int[] rivals, PartReader reader) {
        FieldDescriptor field = member.field();
        this.declared = field;
        this.position = member.position();
        this.wireType = field.getLiteType().getWireType();
        this.repeated = field.isRepeated();
        this.packable = field.isPackable();
        this.rivals = rivals;
        this.reader = reader;
    }

    FieldDescriptor declared() {
        return declared;
    }

    int position() {
        return position;
    }

    /** The reader of its value, or of each element. */
    PartReader values() {
        return reader;
    }

    /** The field's bit among the first 63 of its message, or 0. */
    long bit() {
        return position < Long.SIZE - 1 ? 1L << position : 0;
    }

    void read(int tag, ProtobufInput in, ValueWriter struct) {
        try {
            for (int rival : rivals) {
                if (struct.has(rival)) {
                    struct.writeNull(rival);
                }
            }
            if (struct.need(position) == Need.NOTHING) {
                in.skip(tag);
                return;
            }
            if (repeated) {
                readElements(tag, in, struct.child(position));
                return;
            }
            ProtobufInput.expect(wireType, tag);
            // Most fields are scalars, and a call that names the class can be inlined.
            if (reader instanceof ScalarReader scalar) {
                scalar.read(in, struct, position);
            } else {
                reader.read(in, struct, position);
            }
        } catch (BadMessageException bad) {
            throw bad.inField(declared.getName());
        }
    }

    /** Gives the field its default, unless this or an earlier part of the message has set it. */
    void complete(ProtobufInput in, ValueWriter struct) {
        if (struct.has(position) || struct.need(position) == Need.NOTHING) {
            return;
        }
        try {
            if (repeated) {
                struct.child(position);
            } else {
                reader.writeDefault(in, struct, position);
            }
        } catch (BadMessageException bad) {
            throw bad.inField(declared.getName());
        }
    }

    private void readElements(int tag, ProtobufInput in, ValueWriter elements) {
        int index = elements.size();
        try {
            if (packable && WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
                int outer = in.narrow(in.readLength());
                for (; in.hasMore(); index++) {
                    reader.read(in, elements, index);
                }
                in.widen(outer);
            } else {
                ProtobufInput.expect(wireType, tag);
                reader.read(in, elements, index);
            }
        } catch (BadMessageException bad) {
            throw bad.atIndex(index);
        }
    }
}
