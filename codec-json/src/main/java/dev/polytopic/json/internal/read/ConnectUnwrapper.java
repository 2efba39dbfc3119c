package dev.polytopic.json.internal.read;

import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.read.TypeReader;
import dev.polytopic.token.internal.schema.MessageSchema;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads the payload of messages in Kafka Connect's wrapper. The schema is most of such a message and seldom changes, so
 * the bytes around a payload are remembered with their reader, and a repeat costs one comparison.
 */
final class ConnectUnwrapper {
    private static final int MAX_REMEMBERED = 32;
    private static final int MAX_REMEMBERED_BYTES = 2 << 20;

    private final MessageSchema schema;
    private final TokenOptions options;
    private final JsonCursor in;
    private final List<KnownWrapper<Readers>> known = new ArrayList<>();
    private int rememberedBytes;

    ConnectUnwrapper(MessageSchema schema, TokenOptions options, JsonCursor in) {
        this.schema = schema;
        this.options = options;
        this.in = in;
    }

    /** Writes the payload to position 0, or says that the message is not wrapped. */
    boolean read(Slice text, ValueWriter out) {
        return ConnectWrapper.isPossible(text) && (readKnown(text, out) || readNew(text, out, 0));
    }

    private boolean readKnown(Slice text, ValueWriter out) {
        for (KnownWrapper<Readers> wrapper : known) {
            Slice payload = wrapper.payloadOf(text);
            if (payload != null) {
                try {
                    if (!wrapper.meaning().usual().read(payload, out)) {
                        readPayload(wrapper.meaning().any(), payload, out, 0);
                    }
                    return true;
                } catch (BadMessageException bad) {
                    // There may be more than a payload between the known bytes. Only the full reading can tell.
                    out.writeNull(0);
                    return false;
                }
            }
        }
        return false;
    }

    /** As {@link #read}, but it writes only once, as the element of an array must be. */
    boolean readNew(Slice text, ValueWriter out, int position) {
        ConnectWrapper wrapped = ConnectWrapper.of(text, in).orElse(null);
        // A map may well have these two keys, so it takes a real schema to make them a wrapper.
        if (wrapped == null
                || (schema.root().type() instanceof Type.MapOf
                        && wrapped.schema().type().isEmpty())) {
            return false;
        }
        readPayload(readerFor(text, wrapped), wrapped.payload(), out, position);
        return true;
    }

    private TypeReader readerFor(Slice text, ConnectWrapper wrapped) {
        int size = text.length() - wrapped.payload().length();
        for (KnownWrapper<Readers> wrapper : known) {
            if (wrapper.size() == size && wrapper.payloadOf(text) != null) {
                return wrapper.meaning().any();
            }
        }
        TypeReader reader = TypeReader.of(schema, wrapped.schema(), options);
        if (size <= MAX_REMEMBERED_BYTES) {
            while (known.size() == MAX_REMEMBERED || rememberedBytes + size > MAX_REMEMBERED_BYTES) {
                rememberedBytes -= known.remove(0).size();
            }
            UsualReader usual = new UsualReader(reader, 1, options.maxDepth(), in);
            known.add(new KnownWrapper<>(text, wrapped.payload(), new Readers(usual, reader)));
            rememberedBytes += size;
        }
        return reader;
    }

    private void readPayload(TypeReader reader, Slice payload, ValueWriter out, int position) {
        in.open(payload, 1);
        reader.read(in, out, position);
        in.finish();
    }

    /** The readers of one schema's payloads. */
    private record Readers(UsualReader usual, TypeReader any) {}
}
