package dev.polytopic.protobuf.internal.write;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.google.protobuf.Value;
import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;

/** Writes JSON text as a Struct, a ListValue or a Value. */
final class JsonEncoder extends BodyEncoder {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private final Shape.Json shape;

    JsonEncoder(Shape.Json shape) {
        this.shape = shape;
    }

    @Override
    void writeBody(ValueReader in, int position, WireOutput out) {
        String text = in.readString(position);
        try (JsonParser json = JSON.createParser(text)) {
            JsonToken first = json.nextToken();
            if (shape == Shape.Json.STRUCT && first == JsonToken.START_OBJECT) {
                object(json, out);
            } else if (shape == Shape.Json.LIST_VALUE && first == JsonToken.START_ARRAY) {
                array(json, out);
            } else if (shape == Shape.Json.VALUE && first != null) {
                value(json, out);
            } else {
                throw notJson(text);
            }
            if (json.nextToken() != null) {
                throw notJson(text).withHint("more follows the value");
            }
        } catch (JsonProcessingException e) {
            throw notJson(text).withHint(BadMessageException.quote(e.getOriginalMessage()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private BadMessageException notJson(String text) {
        String expected = switch (shape) {
            case STRUCT -> "a JSON object";
            case LIST_VALUE -> "a JSON array";
            case VALUE -> "a JSON value";
        };
        return new BadMessageException(BadMessageException.Kind.VALUE, expected, BadMessageException.quote(text));
    }

    private static void object(JsonParser json, WireOutput out) throws IOException {
        out.descend();
        while (json.nextToken() != JsonToken.END_OBJECT) {
            int entry = open(1, out);
            string(1, json.currentName(), out);
            json.nextToken();
            int value = open(2, out);
            value(json, out);
            out.close(value);
            out.close(entry);
        }
        out.ascend();
    }

    private static void array(JsonParser json, WireOutput out) throws IOException {
        out.descend();
        while (json.nextToken() != JsonToken.END_ARRAY) {
            int element = open(1, out);
            value(json, out);
            out.close(element);
        }
        out.ascend();
    }

    private static void value(JsonParser json, WireOutput out) throws IOException {
        switch (json.currentToken()) {
            case START_OBJECT -> {
                int struct = open(Value.STRUCT_VALUE_FIELD_NUMBER, out);
                object(json, out);
                out.close(struct);
            }
            case START_ARRAY -> {
                int list = open(Value.LIST_VALUE_FIELD_NUMBER, out);
                array(json, out);
                out.close(list);
            }
            case VALUE_STRING -> string(Value.STRING_VALUE_FIELD_NUMBER, json.getText(), out);
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> {
                out.writeTag(WireOutput.tag(Value.NUMBER_VALUE_FIELD_NUMBER, WireFormat.WIRETYPE_FIXED64));
                out.writeFixed64(Double.doubleToRawLongBits(exactly(json.getText())));
            }
            case VALUE_TRUE, VALUE_FALSE -> {
                out.writeTag(WireOutput.tag(Value.BOOL_VALUE_FIELD_NUMBER, WireFormat.WIRETYPE_VARINT));
                out.writeVarint(json.getBooleanValue() ? 1 : 0);
            }
            default -> {
                out.writeTag(WireOutput.tag(Value.NULL_VALUE_FIELD_NUMBER, WireFormat.WIRETYPE_VARINT));
                out.writeVarint(0);
            }
        }
    }

    /** The double for a number, if it keeps every digit given. An id of 19 digits would otherwise change. */
    private static double exactly(String digits) {
        double number = Double.parseDouble(digits);
        if (!Double.isFinite(number) || !keeps(digits, number)) {
            throw new BadMessageException(
                            BadMessageException.Kind.VALUE,
                            "a number that a double holds",
                            BadMessageException.quote(digits))
                    .withHint("write it as a JSON string");
        }
        return number;
    }

    private static boolean keeps(String digits, double number) {
        if (number == 0) {
            return digits.matches("-?[0.]+([eE].*)?");
        }
        BigDecimal given = new BigDecimal(digits).stripTrailingZeros();
        return given.compareTo(BigDecimal.valueOf(number)) == 0
                || given.compareTo(new BigDecimal(number).round(new MathContext(given.precision()))) == 0;
    }

    private static void string(int number, String text, WireOutput out) {
        out.writeTag(WireOutput.tag(number, WireFormat.WIRETYPE_LENGTH_DELIMITED));
        out.writeDelimited(Slice.of(Utf8.encode(text)));
    }

    private static int open(int number, WireOutput out) {
        out.writeTag(WireOutput.tag(number, WireFormat.WIRETYPE_LENGTH_DELIMITED));
        return out.open();
    }
}
