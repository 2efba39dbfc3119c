package dev.polytopic.json.internal;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import java.nio.ByteBuffer;
import java.util.Base64;

/** Reads a BINARY from a base64 string. Unlike in the text rules, an empty string is no bytes, not null. */
final class BinaryReader extends JsonReader {
    private final ScalarParser otherSpellings = TextRules.DEFAULT.parser(Type.Simple.BINARY);

    @Override
    void readPresent(JsonInput in, ValueWriter out, int position) {
        // 1234 and true would pass for base64.
        if (in.token() != JsonToken.VALUE_STRING) {
            throw in.notA(Type.Simple.BINARY);
        }
        Slice text = in.text();
        ByteBuffer bytes;
        try {
            bytes = Base64.getDecoder().decode(ByteBuffer.wrap(text.array(), text.offset(), text.length()));
        } catch (IllegalArgumentException notPlainBase64) {
            otherSpellings.parse(text.array(), text.offset(), text.length(), out, position);
            return;
        }
        out.writeBytes(position, bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
    }
}
