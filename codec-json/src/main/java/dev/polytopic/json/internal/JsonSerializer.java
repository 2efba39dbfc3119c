package dev.polytopic.json.internal;

import dev.polytopic.codec.Serializer;
import dev.polytopic.text.TextEncoding;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.ValueReader;

/** Writes each value as JSON without blanks. */
final class JsonSerializer implements Serializer {
    private final JsonWriter writer;
    private final TextEncoding encoding;
    private final OutputBuffer out = new OutputBuffer();

    JsonSerializer(JsonWriter writer, TextEncoding encoding) {
        this.writer = writer;
        this.encoding = encoding;
    }

    @Override
    public byte[] serialize(ValueReader in) {
        out.setSize(0);
        writer.write(in, 0, out);
        return encoding.fromUtf8(out.slice());
    }
}
