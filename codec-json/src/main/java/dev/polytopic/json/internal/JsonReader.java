package dev.polytopic.json.internal;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.type.Type;
import dev.polytopic.value.ValueWriter;

/** Reads the values of one place in a type. It belongs to one task. */
abstract class JsonReader {
    /** Reads the value whose first token the input is at, and leaves the input at its last. */
    final void read(JsonInput in, ValueWriter out, int position) {
        if (in.token() == JsonToken.VALUE_NULL) {
            out.writeNull(position);
        } else {
            readPresent(in, out, position);
        }
    }

    /** As {@link #read}, for a value that is not {@code null}. */
    abstract void readPresent(JsonInput in, ValueWriter out, int position);

    /** Deals with a value that does not open the container expected. Blank text is null, as for every non-string. */
    static void readMismatch(Type type, JsonInput in, ValueWriter out, int position) {
        if (in.token() != JsonToken.VALUE_STRING || !in.text().toString().isBlank()) {
            throw in.notA(type);
        }
        out.writeNull(position);
    }
}
