package dev.polytopic.token.internal.write;

import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.schema.MessageSchema;
import dev.polytopic.type.Type;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;

/** Prints a struct, an array or a map as JSON text, for a format that keeps it in a string. Each task has its own. */
public final class JsonPrinter {
    private final OutputBuffer json = new OutputBuffer();
    private final TypeWriter writer;

    /** The options' rules are those of the string's own field. */
    public JsonPrinter(Type type, TokenOptions options) {
        writer = TypeWriter.of(MessageSchema.of(type), options, new JsonOutput(json, false));
    }

    /** Gives a value that is not null as UTF-8, which is valid until the next call. */
    public Slice print(ValueReader in, int position) {
        json.setSize(0);
        writer.write(in, position);
        return json.slice();
    }
}
