package dev.polytopic.json.internal;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.text.TextEncoding;
import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import org.jspecify.annotations.Nullable;

/** Reads each message as one JSON value, bare or in Kafka Connect's wrapper. */
final class JsonMessageParser implements Parser {
    private final TextEncoding encoding;
    private final JsonInput in;
    private final JsonReader reader;
    private final @Nullable ConnectWrapper wrapper;

    JsonMessageParser(Type type, JsonOptions options) {
        encoding = options.encoding();
        in = options.newInput();
        reader = JsonReaders.of(type, ConnectSchema.NONE, options);
        wrapper = ConnectWrapper.appliesTo(type) ? new ConnectWrapper(type, options, in) : null;
    }

    @Override
    public void parse(byte[] message, Headers headers, ValueWriter out) {
        Slice text = encoding.toUtf8(message);
        if (wrapper == null || !wrapper.read(text, out)) {
            in.open(text);
            reader.read(in, out, 0);
            in.finish();
        }
    }
}
