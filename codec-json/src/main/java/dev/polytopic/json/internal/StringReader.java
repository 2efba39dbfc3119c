package dev.polytopic.json.internal;

import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;

/** Reads a STRING: a string's content, or the JSON text of anything else. */
final class StringReader extends JsonReader {
    private final OutputBuffer copy = new OutputBuffer();

    @Override
    void readPresent(JsonInput in, ValueWriter out, int position) {
        if (in.token().isStructStart()) {
            copy.setSize(0);
            in.copyValue(copy);
            out.writeUtf8(position, copy.reserve(0), 0, copy.size());
        } else {
            Slice text = in.text();
            out.writeUtf8(position, text.array(), text.offset(), text.length());
        }
    }
}
