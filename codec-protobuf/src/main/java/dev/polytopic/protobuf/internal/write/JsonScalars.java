package dev.polytopic.protobuf.internal.write;

import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.UnknownFieldSet;
import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.protobuf.internal.schema.JsonMapping;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.TokenCursor;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.internal.JavaValueWriter;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** Encodes the scalars of protobuf's JSON mapping, in which a number may be in quotes. Each task has its own. */
final class JsonScalars {
    private final JsonMapping mapping;
    private final Map<Type, ScalarParser> parsers = new HashMap<>();

    JsonScalars(JsonMapping mapping) {
        this.mapping = mapping;
    }

    /** Adds the value, or the map's key, that the cursor is at. */
    void add(FieldDescriptor field, TokenCursor in, UnknownFieldSet.Field.Builder out) {
        switch (field.getType()) {
            case STRING -> out.addLengthDelimited(ByteString.copyFromUtf8(text(field, in)));
            case BYTES ->
                out.addLengthDelimited(ByteString.copyFrom(
                        BinaryFormat.decodeAs(mapping.binaryFormat().orElse(null), text(field, in))));
            case BOOL -> out.addVarint((Boolean) parse(Type.Simple.BOOLEAN, in) ? 1 : 0);
            case ENUM -> out.addVarint(constant(field.getEnumType(), in));
            case FLOAT -> out.addFixed32(Float.floatToRawIntBits((Float) parse(Type.Simple.FLOAT, in)));
            case DOUBLE -> out.addFixed64(Double.doubleToRawLongBits((Double) parse(Type.Simple.DOUBLE, in)));
            case SINT32, SINT64 -> out.addVarint(CodedOutputStream.encodeZigZag64(whole(field, in)));
            case FIXED32, SFIXED32 -> out.addFixed32((int) whole(field, in));
            case FIXED64, SFIXED64 -> out.addFixed64(whole(field, in));
            default -> out.addVarint(whole(field, in));
        }
    }

    private long whole(FieldDescriptor field, TokenCursor in) {
        BigInteger value = new BigInteger(
                parse(new TypedSchema.Scalar(field.getType()).type(), in).toString());
        int unsignedBits = switch (field.getType()) {
            case UINT32, FIXED32 -> Integer.SIZE;
            case UINT64, FIXED64 -> Long.SIZE;
            default -> 0;
        };
        if (unsignedBits > 0 && (value.signum() < 0 || value.bitLength() > unsignedBits)) {
            throw new BadMessageException(Kind.VALUE, nameOf(field), value + ", which is out of range");
        }
        return value.longValue();
    }

    private int constant(EnumDescriptor type, TokenCursor in) {
        if (in.token().isNumeric()) {
            return (Integer) parse(Type.Simple.INT, in);
        }
        EnumValueDescriptor constant = in.token() == JsonToken.VALUE_STRING
                ? type.findValueByName(in.text().toString())
                : null;
        if (constant == null) {
            throw new BadMessageException(Kind.VALUE, "a constant of " + type.getFullName(), in.describe());
        }
        return constant.getNumber();
    }

    private Object parse(Type type, TokenCursor in) {
        ScalarParser parser = parsers.computeIfAbsent(type, TextRules.DEFAULT::parser);
        Object value = in.token().isStructStart()
                ? null
                : JavaValueWriter.collect(type, out -> parser.parse(in.text().toString(), out, 0));
        if (value == null) {
            throw in.notA(type);
        }
        return value;
    }

    private static String text(FieldDescriptor field, TokenCursor in) {
        if (in.token() != JsonToken.VALUE_STRING && in.token() != JsonToken.FIELD_NAME) {
            throw new BadMessageException(Kind.VALUE, nameOf(field), in.describe());
        }
        return in.text().toString();
    }

    private static String nameOf(FieldDescriptor field) {
        return field.getType().name().toLowerCase(Locale.ROOT);
    }
}
