package dev.polytopic.protobuf.internal.mapping;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Unfolds a message into a tree of {@link Shape}s. */
public final class SchemaMapping {
    /** A few lines of schema can unfold to billions of columns, if each message uses the next twice. */
    private static final int MAX_FIELDS = 100_000;

    private static final int MAX_LEVELS = 250;
    private static final String WELL_KNOWN = "google.protobuf.";

    private final Descriptor root;
    private final Optional<Integer> recursionDepth;
    private final List<Descriptor> path = new ArrayList<>();
    private int fieldCount;

    private SchemaMapping(Descriptor root, Optional<Integer> recursionDepth) {
        this.root = root;
        this.recursionDepth = recursionDepth;
    }

    /**
     * The shape of a message.
     *
     * @throws ValidationException if it is recursive without a depth, or unfolds to too much
     */
    public static Shape of(Descriptor message, Optional<Integer> recursionDepth) {
        return new SchemaMapping(message, recursionDepth).message(message);
    }

    /** The shape of a well-known message that maps to something other than a struct. */
    static Optional<Shape> wellKnown(Descriptor message) {
        String name = message.getFullName();
        if (!name.startsWith(WELL_KNOWN)) {
            return Optional.empty();
        }
        return switch (name.substring(WELL_KNOWN.length())) {
            case "Timestamp" -> Optional.of(Shape.Time.TIMESTAMP);
            case "Duration" -> Optional.of(Shape.Time.DURATION);
            case "Struct" -> Optional.of(Shape.Json.STRUCT);
            case "ListValue" -> Optional.of(Shape.Json.LIST_VALUE);
            case "Value" -> Optional.of(Shape.Json.VALUE);
            case "DoubleValue",
                    "FloatValue",
                    "Int64Value",
                    "UInt64Value",
                    "Int32Value",
                    "UInt32Value",
                    "BoolValue",
                    "StringValue",
                    "BytesValue" ->
                Optional.ofNullable(message.findFieldByNumber(1))
                        .map(value -> new Shape.Wrapper(new Shape.Scalar(value.getType())));
            default -> Optional.empty();
        };
    }

    private Shape message(Descriptor message) {
        return wellKnown(message).orElseGet(() -> struct(message));
    }

    private Shape struct(Descriptor message) {
        path.add(message);
        fieldCount += message.getFields().size();
        if (fieldCount > MAX_FIELDS || path.size() > MAX_LEVELS) {
            throw new ValidationException(root.getFullName() + " unfolds to more than "
                    + (fieldCount > MAX_FIELDS ? MAX_FIELDS + " fields" : MAX_LEVELS + " levels") + "; "
                    + (recursionDepth.isPresent() ? "lower recursionDepth, or " : "")
                    + "declare the messages that you do not need as bytes");
        }
        List<Shape.Member> members = new ArrayList<>();
        List<FieldDescriptor> tooDeep = new ArrayList<>();
        for (FieldDescriptor field : message.getFields()) {
            if (isTooDeep(field)) {
                tooDeep.add(field);
            } else {
                members.add(new Shape.Member(field, members.size(), value(field)));
            }
        }
        path.remove(path.size() - 1);
        Type.Struct type =
                new Type.Struct(members.stream().map(SchemaMapping::column).toList());
        return new Shape.Message(message, List.copyOf(members), List.copyOf(tooDeep), type);
    }

    private Shape value(FieldDescriptor field) {
        return switch (field.getType()) {
            case MESSAGE, GROUP -> message(field.getMessageType());
            case ENUM -> new Shape.Enumeration(field.getEnumType());
            default -> new Shape.Scalar(field.getType());
        };
    }

    private boolean isTooDeep(FieldDescriptor field) {
        FieldDescriptor value = field.isMapField() ? entryValue(field.getMessageType()) : field;
        if (value.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
            return false;
        }
        int appearances = Collections.frequency(path, value.getMessageType());
        if (appearances > 0 && recursionDepth.isEmpty()) {
            throw new ValidationException(value.getMessageType().getFullName() + " is recursive, through "
                    + field.getFullName() + "; set recursionDepth to how many times it may appear on one path");
        }
        return appearances >= recursionDepth.orElse(1);
    }

    private static FieldDescriptor entryValue(Descriptor entry) {
        List<FieldDescriptor> fields = entry.getFields();
        if (fields.size() != 2 || fields.stream().anyMatch(FieldDescriptor::isRepeated)) {
            throw new ValidationException("bad schema: " + entry.getFullName() + " must have one key and one value");
        }
        return fields.get(Type.MapOf.VALUE);
    }

    private static Type.Field column(Shape.Member member) {
        FieldDescriptor field = member.field();
        Type type = member.shape().type();
        if (field.isMapField() && type instanceof Type.Struct entry) {
            type = new Type.MapOf(
                    entry.field(Type.MapOf.KEY).type(),
                    entry.field(Type.MapOf.VALUE).type(),
                    false);
        } else if (field.isRepeated()) {
            type = new Type.ArrayOf(type, false);
        }
        return new Type.Field(field.getName(), type, !field.isRequired());
    }
}
