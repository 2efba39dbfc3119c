package dev.polytopic.protobuf;

import static java.nio.charset.StandardCharsets.UTF_16BE;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes schemas that use all of the language, and messages of them. */
final class RandomProtos {
    private static final List<String> KEYS =
            List.of("int32 int64 uint32 uint64 sint32 sint64 fixed32 fixed64 sfixed32 sfixed64 bool string".split(" "));
    private static final List<String> PACKABLE = Stream.concat(
                    KEYS.stream().limit(11), Stream.of("float", "double", "E"))
            .toList();
    private static final List<String> WELL_KNOWN =
            List.of(("Timestamp Duration Struct Value ListValue Int32Value Int64Value"
                            + " UInt32Value UInt64Value FloatValue DoubleValue BoolValue StringValue BytesValue")
                    .split(" "));
    private static final List<String> STRINGS = List.of("", "a", "b", "größe", "名前", "x".repeat(200));

    private final Random random;

    RandomProtos(Random random) {
        this.random = random;
    }

    String schema(String syntax) {
        return Fixtures.PROTO3.replace("proto3", syntax) + "enum E { ZERO = 0; ONE = 1; FAR = 70000; BELOW = -3; }\n"
                + message("M", syntax.equals("proto2"), 2);
    }

    private String message(String name, boolean proto2, int levels) {
        StringBuilder text = new StringBuilder("message " + name + " {\n");
        if (levels > 0) {
            text.append(message("N" + levels, proto2, levels - 1));
        }
        List<Integer> numbers =
                new ArrayList<>(List.of(1, 2, 3, 4, 5, 6, 15, 16, 17, 99, 2047, 2048, 300_000, 536_870_911));
        Collections.shuffle(numbers, random);
        Iterator<Integer> free = numbers.iterator();
        Supplier<String> named = () -> "f%1$d = %1$d".formatted(free.next());
        for (int count = 1 + random.nextInt(7); count > 0; count--) {
            String type = type(levels);
            String packing = PACKABLE.contains(type) ? pick(List.of("", " [packed = true]", " [packed = false]")) : "";
            text.append(
                    switch (random.nextInt(7)) {
                        case 0 -> "repeated %s %s%s;\n".formatted(type, named.get(), packing);
                        case 1 -> "map<%s, %s> %s;\n".formatted(pick(KEYS), type, named.get());
                        case 2 ->
                            "oneof o%d { %s %s; %s %s; }\n"
                                    .formatted(count, type, named.get(), type(levels), named.get());
                        case 3 -> "optional %s %s;\n".formatted(type, named.get());
                        case 4 ->
                            proto2
                                    ? "%s group G%s { optional %s x = 1; }\n"
                                            .formatted(pick(List.of("optional", "repeated")), named.get(), type)
                                    : "%s %s;\n".formatted(type, named.get());
                        default ->
                            "%s%s %s;\n"
                                    .formatted(
                                            proto2 ? pick(List.of("optional ", "required ")) : "", type, named.get());
                    });
        }
        return text + "}\n";
    }

    private String type(int levels) {
        return switch (random.nextInt(6)) {
            case 0, 1 -> levels > 0 ? "N" + levels : "E";
            case 2 -> "google.protobuf." + pick(WELL_KNOWN);
            case 3 -> pick(List.of("string", "bytes"));
            default -> pick(PACKABLE);
        };
    }

    DynamicMessage message(Descriptor type) {
        DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
        if (type.getName().equals("Value")) {
            FieldDescriptor kind = pick(type.getFields());
            return message.setField(kind, kind.getNumber() == 2 ? (Object) (random.nextInt(99) / 2.0) : value(kind))
                    .build();
        }
        for (FieldDescriptor field : type.getFields()) {
            if (field.isRepeated()) {
                Set<Object> keys = new HashSet<>();
                for (int count = random.nextInt(3); count > 0; count--) {
                    Object element = value(field);
                    if (!field.isMapField()
                            || keys.add(((DynamicMessage) element)
                                    .getField(field.getMessageType().findFieldByNumber(1)))) {
                        message.addRepeatedField(field, element);
                    }
                }
            } else if (field.isRequired() || type.getOptions().getMapEntry() || random.nextInt(4) > 0) {
                message.setField(field, value(field));
            }
        }
        return message.build();
    }

    private Object value(FieldDescriptor field) {
        long bits = random.nextInt(5) == 0 ? 0 : random.nextLong() >> random.nextInt(Long.SIZE);
        return switch (field.getJavaType()) {
            case INT -> field.getName().equals("nanos") ? random.nextInt(1_000_000) * 1000 : (int) bits;
            case LONG -> field.getName().equals("seconds") ? random.nextLong(253_402_300_800L) : bits;
            case FLOAT -> pick(List.of(0f, -0f, Float.NaN, (float) bits / 7));
            case DOUBLE -> pick(List.of(0d, -0d, Double.NEGATIVE_INFINITY, (double) bits / 7));
            case BOOLEAN -> random.nextBoolean();
            case STRING -> pick(STRINGS);
            case BYTE_STRING -> ByteString.copyFrom(pick(STRINGS), UTF_16BE);
            case ENUM -> pick(field.getEnumType().getValues());
            case MESSAGE -> message(field.getMessageType());
        };
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
