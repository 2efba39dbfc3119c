package dev.polytopic.token.internal.write;

import static java.util.Objects.requireNonNull;

import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueReader;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the top STRUCT, and puts the rescued data in its last field back where it came from. */
record RescuedDataWriter(TypeWriter struct, String column, int columnPosition) implements TypeWriter {
    static BadMessageException misplaced() {
        return new BadMessageException(Kind.VALUE, "rescued data that fits this value", "some that does not")
                .withHint("keep the structs, arrays and maps that it came from, or set the rescued column to null");
    }

    /** Writes a value that may be null, with what was rescued from within it, if anything. */
    static void write(TypeWriter writer, ValueReader in, int position, @Nullable Object rescued, TokenOutput out) {
        boolean hasRescued = rescued != null && !(rescued instanceof Map<?, ?> members && members.isEmpty());
        if (!in.isNull(position)) {
            if (hasRescued) {
                writer.write(in, position, requireNonNull(rescued));
            } else {
                writer.write(in, position);
            }
        } else if (hasRescued) {
            throw misplaced();
        } else {
            out.writeNull();
        }
    }

    @Override
    public void write(ValueReader in, int position) {
        ValueReader fields = in.child(position);
        if (fields.isNull(columnPosition)) {
            struct.write(in, position);
        } else {
            struct.write(in, position, rescued(fields.readString(columnPosition)));
        }
    }

    private Object rescued(String json) {
        try {
            Object tree = JsonTree.parse(json);
            if (!(tree instanceof Map)) {
                throw new BadMessageException(Kind.VALUE, "a JSON object", BadMessageException.quote(json));
            }
            return tree;
        } catch (BadMessageException bad) {
            throw bad.inField(column);
        }
    }
}
