package dev.polytopic.avro.internal.write;

import dev.polytopic.avro.internal.schema.TypedSchema;
import dev.polytopic.codec.RecordSerializer;
import dev.polytopic.codec.Serializer;
import dev.polytopic.value.ValueReader;

/** Writes a value, or values in a row, through a tree of writers. Each task has its own. */
public final class AvroSerializer implements Serializer, RecordSerializer {
    private final AvroOutput out = new AvroOutput();
    private final PartWriter root;
    private final int width;
    private final byte[] prefix;

    /** Each value starts with the prefix, if any. */
    public AvroSerializer(TypedSchema typed, byte... prefix) {
        this.root = PartWriters.of(typed);
        this.width = typed.width();
        this.prefix = prefix.clone();
    }

    @Override
    public byte[] serialize(ValueReader in) {
        out.reset();
        out.writeRaw(prefix);
        root.write(in, 0, out);
        return out.toArray();
    }

    @Override
    public void open() {
        out.reset();
    }

    @Override
    public void add(ValueReader in, int position) {
        int start = out.size();
        out.writeRaw(prefix);
        root.write(in, position, out);
        if (out.size() == start) {
            out.countEmpty(1, width);
        }
    }

    @Override
    public byte[] finish() {
        return out.toArray();
    }
}
