package dev.polytopic.protobuf.internal.read;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.SerializedString;
import com.google.protobuf.Value;
import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads a Struct, a ListValue or a Value as JSON text. */
final class JsonValueReader extends MessageBodyReader {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();
    private static final double EXACT_INTEGERS = 0x1p53;
    /** About how many values take the memory that remembering one key does. */
    private static final int COST_OF_KEY = 20;

    private final TypedSchema.Json typed;
    private final MergeRule merging;
    private final OutputBuffer text = new OutputBuffer();
    private Parts whole = new Parts();

    JsonValueReader(TypedSchema.Json typed, MergeRule merging) {
        this.typed = typed;
        this.merging = merging;
    }

    @Override
    void readBody(ProtobufInput in, ValueWriter out, int position) {
        if (merging.continues(out, position)) {
            in.spend(whole.cost());
        } else {
            whole = new Parts();
        }
        int end = in.end();
        whole.add(in.position(), end);
        text.setSize(0);
        try (JsonGenerator json = JSON.createGenerator(text)) {
            switch (typed) {
                case STRUCT -> object(in, whole, json);
                case LIST_VALUE -> array(in, whole, json);
                case VALUE -> value(in, whole, json);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        in.seek(end, end);
        out.writeUtf8(position, text.slice().array(), 0, text.size());
    }

    private static void object(ProtobufInput in, Parts struct, JsonGenerator json) throws IOException {
        Map<String, Integer> entryStarts = new LinkedHashMap<>();
        for (int part = 0; part < struct.count(); part++) {
            struct.open(part, in);
            while (nextElement(in)) {
                in.spend(COST_OF_KEY);
                int start = in.position();
                entryStarts.put(entry(in, new Parts()), start);
            }
        }
        in.descend();
        json.writeStartObject();
        for (Map.Entry<String, Integer> entry : entryStarts.entrySet()) {
            Parts value = new Parts();
            in.seek(entry.getValue(), in.bytes().length);
            json.writeFieldName(new SerializedString(entry(in, value)));
            try {
                value(in, value, json);
            } catch (BadMessageException bad) {
                throw bad.atKey(entry.getKey());
            }
        }
        json.writeEndObject();
        in.ascend();
    }

    /** Passes one entry of a Struct. Gives its key, and notes where its value is. */
    private static String entry(ProtobufInput in, Parts value) {
        int outer = in.narrow(in.readLength());
        String key = "";
        while (in.hasMore()) {
            int tag = in.readTag();
            int number = WireFormat.getTagFieldNumber(tag);
            if (number > 2) {
                in.skip(tag);
                continue;
            }
            ProtobufInput.expect(WireFormat.WIRETYPE_LENGTH_DELIMITED, tag);
            if (number == 1) {
                key = string(in).toString();
            } else {
                value.take(in);
            }
        }
        in.widen(outer);
        return key;
    }

    private static void array(ProtobufInput in, Parts list, JsonGenerator json) throws IOException {
        in.descend();
        json.writeStartArray();
        int index = 0;
        for (int part = 0; part < list.count(); part++) {
            list.open(part, in);
            int end = in.end();
            while (nextElement(in)) {
                Parts element = new Parts();
                element.take(in);
                int next = in.position();
                try {
                    value(in, element, json);
                } catch (BadMessageException bad) {
                    throw bad.atIndex(index);
                }
                in.seek(next, end);
                index++;
            }
        }
        json.writeEndArray();
        in.ascend();
    }

    /** Moves past the next tag of field 1, which holds a Struct's entries and a ListValue's elements. */
    private static boolean nextElement(ProtobufInput in) {
        while (in.hasMore()) {
            int tag = in.readTag();
            if (WireFormat.getTagFieldNumber(tag) == 1) {
                ProtobufInput.expect(WireFormat.WIRETYPE_LENGTH_DELIMITED, tag);
                return true;
            }
            in.skip(tag);
        }
        return false;
    }

    private static void value(ProtobufInput in, Parts value, JsonGenerator json) throws IOException {
        int kind = Value.NULL_VALUE_FIELD_NUMBER;
        int start = 0;
        Parts nested = new Parts();
        for (int part = 0; part < value.count(); part++) {
            value.open(part, in);
            while (in.hasMore()) {
                int tag = in.readTag();
                int number = WireFormat.getTagFieldNumber(tag);
                if (number <= Value.LIST_VALUE_FIELD_NUMBER) {
                    ProtobufInput.expect(wireTypeOf(number), tag);
                    if (number != kind) {
                        nested.clear();
                    }
                    kind = number;
                    start = in.position();
                }
                if (number == Value.STRUCT_VALUE_FIELD_NUMBER || number == Value.LIST_VALUE_FIELD_NUMBER) {
                    nested.take(in);
                } else {
                    in.skip(tag);
                }
            }
        }
        in.seek(start, in.bytes().length);
        switch (kind) {
            case Value.NUMBER_VALUE_FIELD_NUMBER -> number(in.readDouble(), json);
            case Value.STRING_VALUE_FIELD_NUMBER -> {
                Slice string = string(in);
                json.writeUTF8String(string.array(), string.offset(), string.length());
            }
            case Value.BOOL_VALUE_FIELD_NUMBER -> json.writeBoolean(in.readVarint() != 0);
            case Value.STRUCT_VALUE_FIELD_NUMBER -> object(in, nested, json);
            case Value.LIST_VALUE_FIELD_NUMBER -> array(in, nested, json);
            default -> json.writeNull();
        }
    }

    private static int wireTypeOf(int kind) {
        return switch (kind) {
            case Value.NULL_VALUE_FIELD_NUMBER, Value.BOOL_VALUE_FIELD_NUMBER -> WireFormat.WIRETYPE_VARINT;
            case Value.NUMBER_VALUE_FIELD_NUMBER -> WireFormat.WIRETYPE_FIXED64;
            default -> WireFormat.WIRETYPE_LENGTH_DELIMITED;
        };
    }

    private static void number(double number, JsonGenerator json) throws IOException {
        if (!Double.isFinite(number)) {
            throw new BadMessageException(
                    BadMessageException.Kind.VALUE, "a number that JSON can hold", Double.toString(number));
        }
        long whole = (long) number;
        if (Math.abs(number) <= EXACT_INTEGERS && Double.compare((double) whole, number) == 0) {
            json.writeNumber(whole);
        } else {
            json.writeNumber(number);
        }
    }

    private static Slice string(ProtobufInput in) {
        int length = in.readLength();
        int start = in.take(length);
        Utf8.check(in.bytes(), start, length);
        return new Slice(in.bytes(), start, length);
    }

    /** The ranges of bytes that merge to one message. */
    private static final class Parts {
        private int[] bounds = new int[2];
        private int size;
        private int cost;

        void add(int start, int end) {
            if (size == bounds.length) {
                bounds = Arrays.copyOf(bounds, size * 2);
            }
            bounds[size++] = start;
            bounds[size++] = end;
            cost += end - start + 1;
        }

        /** Adds the length-delimited value at the cursor, and passes it. */
        void take(ProtobufInput in) {
            int length = in.readLength();
            add(in.take(length), in.position());
        }

        void open(int part, ProtobufInput in) {
            in.seek(bounds[2 * part], bounds[2 * part + 1]);
        }

        void clear() {
            size = 0;
            cost = 0;
        }

        int count() {
            return size / 2;
        }

        /** How much work it is to read them all again. */
        int cost() {
            return cost;
        }
    }
}
