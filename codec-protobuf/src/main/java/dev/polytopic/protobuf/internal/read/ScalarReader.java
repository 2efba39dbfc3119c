package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.type.Type;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;
import dev.polytopic.value.internal.PlainScalar;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Reads numbers, bools, strings and bytes. */
final class ScalarReader extends PartReader {
    private final FieldDescriptor.Type kind;
    private final Type.Kind target;
    private final @Nullable PlainScalar plain;

    ScalarReader(TypedSchema.Scalar typed) {
        kind = typed.kind();
        target = typed.type().kind();
        plain = switch (kind) {
            case BOOL -> PlainScalar.BOOLEAN;
            case INT32 -> PlainScalar.INT;
            case INT64 -> PlainScalar.LONG;
            case FLOAT -> PlainScalar.FLOAT;
            case DOUBLE -> PlainScalar.DOUBLE;
            case STRING -> PlainScalar.TEXT;
            case BYTES -> PlainScalar.BYTES;
            default -> null;
        };
    }

    @Override
    public void read(ProtobufInput in, ValueWriter out, int position) {
        if (plain != null) {
            plain.read(in, out, position);
            return;
        }
        switch (kind) {
            case UINT32 -> out.writeLong(position, in.readUint32());
            case UINT64 -> writeUnsigned(out, position, in.readVarint());
            case SINT32 -> out.writeLong(position, CodedInputStream.decodeZigZag64(in.readUint32()));
            case SINT64 -> out.writeLong(position, CodedInputStream.decodeZigZag64(in.readVarint()));
            case FIXED32 -> out.writeLong(position, Integer.toUnsignedLong(in.readFixed32()));
            case FIXED64 -> writeUnsigned(out, position, in.readFixed64());
            case SFIXED32 -> out.writeLong(position, in.readFixed32());
            case SFIXED64 -> out.writeLong(position, in.readFixed64());
            default -> throw new IllegalStateException(kind + " is read as a plain scalar");
        }
    }

    @Override
    public Grammar<ProtobufInput> grammar() {
        return plain == null ? super.grammar() : new Grammar.Scalar<>(plain);
    }

    @Override
    void writeDefault(ProtobufInput in, ValueWriter out, int position) {
        switch (target) {
            case DECIMAL -> out.writeUnscaled(position, 0);
            case FLOAT -> out.writeFloat(position, 0);
            case DOUBLE -> out.writeDouble(position, 0);
            case BOOLEAN -> out.writeBoolean(position, false);
            case STRING -> out.writeUtf8(position, in.bytes(), 0, 0);
            case BINARY -> out.writeBytes(position, in.bytes(), 0, 0);
            default -> out.writeLong(position, 0);
        }
    }

    private static void writeUnsigned(ValueWriter out, int position, long bits) {
        if (bits >= 0) {
            out.writeUnscaled(position, bits);
        } else {
            out.writeDecimal(
                    position,
                    new BigDecimal(BigInteger.valueOf(bits & Long.MAX_VALUE).setBit(Long.SIZE - 1)));
        }
    }
}
