package dev.polytopic.avro.internal;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.Optional;
import org.apache.avro.Schema;

/** Messages that are the encoded value and nothing else. */
final class Unframed implements BoundCodec {
    private final Layout layout;
    private final Schema writerSchema;
    private final PartReader reader;

    Unframed(Layout layout, Optional<Schema> writer) {
        this.layout = layout;
        this.writerSchema = writer.orElse(layout.schema());
        this.reader = layout.checkedReaderOf(writerSchema);
    }

    @Override
    public Type type() {
        return layout.type();
    }

    @Override
    public Parser newParser() {
        return (message, headers, out) -> {
            try {
                reader.readMessage(new AvroInput(message, 0), out);
            } catch (BadMessageException bad) {
                // Core recognizes the other framings, for every codec.
                throw Container.looksLike(message)
                        ? bad.withHint("it starts like an object container file; set framing to container")
                        : bad;
            }
        };
    }

    @Override
    public Serializer newSerializer() {
        if (!writerSchema.equals(layout.schema())) {
            throw new ValidationException(
                    "messages are written with the schema, and this format would read them with"
                            + " writerSchema; remove that option for writing, or use a framing that names each message's schema");
        }
        return Writers.of(layout.shape()).serializer(new byte[0]);
    }
}
