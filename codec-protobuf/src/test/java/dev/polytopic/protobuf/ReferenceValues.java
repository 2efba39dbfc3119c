package dev.polytopic.protobuf;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The plain value that the documented mapping gives for what protobuf-java has parsed. */
final class ReferenceValues {
    private ReferenceValues() {}

    static Object of(Message message) {
        return switch (message.getDescriptorForType().getFullName()) {
            case "google.protobuf.Timestamp" ->
                Instant.ofEpochSecond((Long) get(message, 1), (Integer) get(message, 2));
            case "google.protobuf.Duration" -> Duration.ofSeconds((Long) get(message, 1), (Integer) get(message, 2));
            case "google.protobuf.Struct" ->
                ((Map<?, ?>) get(message, 1))
                        .entrySet().stream()
                                .map(entry -> "\"" + entry.getKey() + "\":" + entry.getValue())
                                .collect(Collectors.joining(",", "{", "}"));
            case "google.protobuf.ListValue" ->
                ((List<?>) get(message, 1)).stream().map(Object::toString).collect(Collectors.joining(",", "[", "]"));
            case "google.protobuf.Value" -> json(message);
            default ->
                message.getDescriptorForType().getFullName().startsWith("google.") ? get(message, 1) : struct(message);
        };
    }

    private static String json(Message value) {
        int kind = value.getAllFields().keySet().iterator().next().getNumber();
        return switch (kind) {
            case 1 -> "null";
            case 2 -> get(value, kind).toString().replaceFirst("\\.0$", "");
            case 3 -> "\"" + get(value, kind) + "\"";
            default -> get(value, kind).toString();
        };
    }

    private static Map<String, Object> struct(Message message) {
        Map<String, Object> struct = new LinkedHashMap<>();
        for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
            boolean unset = field.hasPresence() && !message.hasField(field);
            struct.put(field.getName(), unset ? null : get(message, field.getNumber()));
        }
        return struct;
    }

    private static Object get(Message message, int number) {
        FieldDescriptor field = message.getDescriptorForType().findFieldByNumber(number);
        Object value = message.getField(field);
        if (field.isMapField()) {
            Map<Object, Object> map = new LinkedHashMap<>();
            ((List<?>) value).forEach(entry -> map.put(get((Message) entry, 1), get((Message) entry, 2)));
            return map;
        }
        return value instanceof List<?> list
                ? list.stream().map(element -> one(field, element)).toList()
                : one(field, value);
    }

    private static Object one(FieldDescriptor field, Object value) {
        return switch (field.getType()) {
            case UINT32, FIXED32 -> Integer.toUnsignedLong((Integer) value);
            case UINT64, FIXED64 -> new BigDecimal(Long.toUnsignedString((Long) value));
            case BYTES -> ByteBuffer.wrap(((ByteString) value).toByteArray());
            case ENUM -> ((EnumValueDescriptor) value).getName();
            case MESSAGE, GROUP -> of((Message) value);
            default -> value;
        };
    }
}
