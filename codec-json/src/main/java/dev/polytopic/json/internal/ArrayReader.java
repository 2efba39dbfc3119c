package dev.polytopic.json.internal;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;

/** Reads an ARRAY. */
final class ArrayReader extends JsonReader {
    private final Type.ArrayOf type;
    private final JsonReader element;

    ArrayReader(Type.ArrayOf type, JsonReader element) {
        this.type = type;
        this.element = element;
    }

    @Override
    void readPresent(JsonInput in, ValueWriter out, int position) {
        if (in.token() != JsonToken.START_ARRAY) {
            readMismatch(type, in, out, position);
            return;
        }
        ValueWriter elements = out.child(position);
        for (int index = 0; in.next() != JsonToken.END_ARRAY; index++) {
            try {
                element.read(in, elements, index);
            } catch (BadMessageException bad) {
                throw bad.atIndex(index);
            }
        }
    }
}
