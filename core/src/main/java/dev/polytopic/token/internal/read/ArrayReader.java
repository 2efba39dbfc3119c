package dev.polytopic.token.internal.read;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.token.internal.TokenCursor;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import org.jspecify.annotations.Nullable;

/** Reads an ARRAY. */
final class ArrayReader extends TypeReader {
    private final Type type;
    private final TypeReader element;
    private final @Nullable UnreadMembers unread;

    ArrayReader(ReadTarget target) {
        type = target.type();
        unread = target.everywhere().unread();
        element = target.part(target.declared().part("items")).newReader();
    }

    @Override
    void readPresent(TokenCursor in, ValueWriter out, int position) {
        if (in.token() != JsonToken.START_ARRAY) {
            readMismatch(type, unread, in, out, position);
            return;
        }
        ValueWriter elements = out.child(position);
        int index = 0;
        try {
            for (; ; index++) {
                if (!element.readPlain(in, elements, index)) {
                    if (in.next() == JsonToken.END_ARRAY) {
                        return;
                    }
                    element.read(in, elements, index);
                }
            }
        } catch (BadMessageException bad) {
            throw bad.atIndex(index);
        }
    }

    @Override
    public Outline outline() {
        return new Outline.Array(unread == null ? this : null, element.outline());
    }
}
