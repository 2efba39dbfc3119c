package dev.polytopic.protobuf.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import dev.polytopic.value.ValueWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Reads an enum as the first name of its number, or as its digits if it has no name. */
final class EnumReader extends PartReader {
    private final int[] numbers;
    private final byte[][] names;
    private final byte[] defaultName;

    EnumReader(EnumDescriptor type) {
        Map<Integer, byte[]> byNumber = new TreeMap<>();
        for (EnumValueDescriptor value : type.getValues()) {
            byNumber.putIfAbsent(value.getNumber(), value.getName().getBytes(UTF_8));
        }
        numbers = byNumber.keySet().stream().mapToInt(Integer::intValue).toArray();
        names = byNumber.values().toArray(byte[][]::new);
        defaultName = type.getValues().get(0).getName().getBytes(UTF_8);
    }

    @Override
    public void read(ProtobufInput in, ValueWriter out, int position) {
        int number = in.readInt();
        boolean isOwnIndex = number >= 0 && number < numbers.length && numbers[number] == number;
        int index = isOwnIndex ? number : Arrays.binarySearch(numbers, number);
        if (index >= 0) {
            out.writeUtf8(position, names[index], 0, names[index].length);
        } else {
            out.writeString(position, Integer.toString(number));
        }
    }

    @Override
    void writeDefault(ProtobufInput in, ValueWriter out, int position) {
        out.writeUtf8(position, defaultName, 0, defaultName.length);
    }
}
