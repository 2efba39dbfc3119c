package dev.polytopic.token.internal.read;

import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.PlainValue;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.schema.ConnectSchema;
import dev.polytopic.token.internal.schema.FieldSchema;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import org.jspecify.annotations.Nullable;

/**
 * One field of a type, with all that governs how it is read.
 *
 * @param path its fields' names, between dots
 * @param declared what a Kafka Connect schema says of it
 */
record ReadTarget(FieldSchema schema, String path, TextRules rules, ConnectSchema declared, Everywhere everywhere) {
    /**
     * What holds for every field.
     *
     * @param unread where the members that no field takes are noted, if they are to be rescued
     */
    record Everywhere(
            TokenOptions options,
            boolean isJsonSchema,
            @Nullable UnreadMembers unread) {}

    Type type() {
        return schema.type();
    }

    TokenOptions options() {
        return everywhere.options();
    }

    TypeReader newReader() {
        return switch (type().kind()) {
            case STRUCT -> FieldsReader.of(this);
            case ARRAY -> new ArrayReader(this);
            case MAP -> new MapReader(this);
            case STRING -> type() == Simple.VARIANT ? new VariantReader(this) : scalar(new StringReader(this));
            case BINARY -> scalar(new BinaryReader(this));
            default -> scalar(new ScalarReader(this));
        };
    }

    /** The plain values that no option of this field affects. */
    PlainValue plainValue() {
        if (rules.given(TextRules.NULL_VALUE).isPresent()) {
            return PlainValue.NONE;
        }
        return switch (type().kind()) {
            case STRING -> PlainValue.STRING;
            case TINYINT, SMALLINT, INT, BIGINT -> PlainValue.INTEGER;
            case DOUBLE -> PlainValue.DOUBLE;
            case BOOLEAN -> PlainValue.BOOLEAN;
            default -> PlainValue.NONE;
        };
    }

    ReadTarget field(int position) {
        String name = ((Type.Struct) type()).field(position).name();
        return new ReadTarget(
                schema.parts().get(position),
                path.isEmpty() ? name : path + "." + name,
                rules.inField(name),
                declared.field(name),
                everywhere);
    }

    ReadTarget key() {
        return new ReadTarget(
                FieldSchema.of(((Type.MapOf) type()).key()), path, rules.inKeys(), declared.part("keys"), everywhere);
    }

    /** An array's element or a map's value. */
    ReadTarget part(ConnectSchema partDeclared) {
        return new ReadTarget(schema.parts().get(0), path, rules, partDeclared, everywhere);
    }

    private TypeReader scalar(TypeReader plain) {
        return ConnectReader.around(
                options().extendedJson() ? new ExtendedJsonReader(plain, this) : plain, type(), declared, rules);
    }
}
