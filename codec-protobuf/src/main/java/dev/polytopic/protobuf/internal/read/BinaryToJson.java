package dev.polytopic.protobuf.internal.read;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.codec.internal.Limits;
import dev.polytopic.protobuf.internal.schema.JsonMapping;
import dev.polytopic.protobuf.internal.schema.SchemaToType;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.token.internal.JsonStrings;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.internal.JavaValueWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Prints in protobuf's JSON mapping what the codec has just written in the binary encoding. Each task has its own. */
public final class BinaryToJson {
    private static final Pattern LATER_WORD = Pattern.compile("_([a-z])");

    private final JsonMapping mapping;
    private final OutputBuffer out = new OutputBuffer();
    private final Map<TypedSchema, ProtobufParser> jsonReaders = new HashMap<>();
    private int depth;

    public BinaryToJson(JsonMapping mapping) {
        this.mapping = mapping;
    }

    /** Gives a message as UTF-8, without blanks. */
    public byte[] print(byte[] binary) {
        out.setSize(0);
        depth = 0;
        message(parse(mapping.root(), binary));
        return out.toArray();
    }

    private Message parse(Descriptor type, byte[] binary) {
        CodedInputStream in = CodedInputStream.newInstance(binary);
        in.setRecursionLimit(JsonTree.MAX_DEPTH);
        try {
            return DynamicMessage.parseFrom(type, in);
        } catch (IOException e) {
            throw new BadMessageException(
                    Kind.VALUE, "the message " + type.getFullName(), BadMessageException.hex(binary, 0, binary.length));
        }
    }

    private void message(Message message) {
        // The bytes of an Any may hold another, which no writer has counted.
        if (++depth > Math.min(mapping.limits().maxDepth(), JsonTree.MAX_DEPTH)) {
            throw Limits.tooDeep(mapping.limits().maxDepth(), JsonTree.MAX_DEPTH);
        }
        Descriptor type = message.getDescriptorForType();
        TypedSchema known = SchemaToType.wellKnown(type).orElse(null);
        if (known instanceof TypedSchema.Json) {
            ProtobufParser reader =
                    jsonReaders.computeIfAbsent(known, json -> new ProtobufParser(json, type, mapping.limits()));
            append(String.valueOf(
                    JavaValueWriter.collect(Type.Simple.STRING, text -> reader.parse(message.toByteArray(), 0, text))));
        } else if (known instanceof TypedSchema.Time time) {
            quote(time(time, (Long) field(message, 1), (Integer) field(message, 2)));
        } else if (known != null) {
            value(type.findFieldByNumber(1), field(message, 1));
        } else if (type.getFullName().equals(JsonMapping.FIELD_MASK)) {
            quote(((List<?>) field(message, 1))
                    .stream()
                            .map(path -> LATER_WORD
                                    .matcher((String) path)
                                    .replaceAll(word -> word.group(1).toUpperCase(Locale.ROOT)))
                            .collect(Collectors.joining(",")));
        } else {
            out.write('{');
            if (type.getFullName().equals(JsonMapping.ANY)) {
                any((String) field(message, 1), (ByteString) field(message, 2));
            } else {
                members(message);
            }
            out.write('}');
        }
        depth--;
    }

    private void any(String url, ByteString bytes) {
        if (url.isEmpty() && bytes.isEmpty()) {
            return;
        }
        Descriptor type = mapping.messageAt(url);
        name(JsonMapping.TYPE_MEMBER);
        quote(url);
        mapping.within(type.getName(), () -> {
            Message held = parse(type, bytes.toByteArray());
            if (JsonMapping.hasOwnForm(type)) {
                name("value");
                message(held);
            } else {
                members(held);
            }
        });
    }

    private void members(Message message) {
        message.getAllFields()
                .forEach((field, value) -> mapping.within(field.getName(), () -> {
                    name(field.getJsonName());
                    if (field.isRepeated()) {
                        out.write(field.isMapField() ? '{' : '[');
                        ((List<?>) value).forEach(item -> item(field, item));
                        out.write(field.isMapField() ? '}' : ']');
                    } else {
                        value(field, value);
                    }
                }));
    }

    private void item(FieldDescriptor field, Object item) {
        if (field.isMapField()) {
            List<FieldDescriptor> halves = field.getMessageType().getFields();
            Message entry = (Message) item;
            name(text(halves.get(Type.MapOf.KEY), entry.getField(halves.get(Type.MapOf.KEY))));
            value(halves.get(Type.MapOf.VALUE), entry.getField(halves.get(Type.MapOf.VALUE)));
        } else {
            separate();
            value(field, item);
        }
    }

    private void value(FieldDescriptor field, Object value) {
        switch (field.getJavaType()) {
            case MESSAGE -> message((Message) value);
            case BOOLEAN, INT -> append(text(field, value));
            case STRING, LONG -> quote(text(field, value));
            case BYTE_STRING ->
                JsonStrings.quote(
                        Slice.of(mapping.binaryFormat()
                                .orElse(BinaryFormat.BASE64)
                                .encode(((ByteString) value).toByteArray())),
                        out);
            case FLOAT -> real(NumberOutput.toString((Float) value, true));
            case DOUBLE -> real(NumberOutput.toString((Double) value, true));
            case ENUM -> constant((EnumValueDescriptor) value);
        }
    }

    private void constant(EnumValueDescriptor constant) {
        if (constant.getType().getFullName().equals(JsonMapping.NULL_VALUE)) {
            append("null");
        } else if (constant.getIndex() < 0) {
            append(Integer.toString(constant.getNumber()));
        } else {
            quote(constant.getName());
        }
    }

    private void real(String text) {
        append(Character.isDigit(text.charAt(text.length() - 1)) ? text : '"' + text + '"');
    }

    private static String text(FieldDescriptor field, Object value) {
        return switch (field.getType()) {
            case UINT32, FIXED32 -> Integer.toUnsignedString((Integer) value);
            case UINT64, FIXED64 -> Long.toUnsignedString((Long) value);
            default -> value.toString();
        };
    }

    /** A fraction has three, six or nine digits. */
    private static String time(TypedSchema.Time time, long seconds, int nanos) {
        time.check(seconds, nanos);
        if (time == TypedSchema.Time.TIMESTAMP) {
            return Instant.ofEpochSecond(seconds, nanos).toString();
        }
        int digits = nanos == 0 ? 0 : nanos % 1_000_000 == 0 ? 3 : nanos % 1000 == 0 ? 6 : 9;
        return BigDecimal.valueOf(seconds)
                        .add(BigDecimal.valueOf(nanos, 9))
                        .setScale(digits, RoundingMode.UNNECESSARY)
                        .toPlainString()
                + "s";
    }

    private static Object field(Message message, int number) {
        return message.getField(message.getDescriptorForType().findFieldByNumber(number));
    }

    private void name(String name) {
        separate();
        quote(name);
        out.write(':');
    }

    /** Puts a comma unless an object or an array has just opened. */
    private void separate() {
        byte last = out.reserve(0)[out.size() - 1];
        if (last != '{' && last != '[') {
            out.write(',');
        }
    }

    private void quote(String text) {
        JsonStrings.quote(Slice.of(Utf8.encode(text)), out);
    }

    private void append(String json) {
        out.write(Utf8.encode(json));
    }
}
