package dev.polytopic.avro.internal;

import dev.polytopic.codec.Serializer;
import dev.polytopic.value.ValueReader;

/** Encodes the value at one position. Writers keep no state, so tasks share them. */
@FunctionalInterface
interface PartWriter {
    void write(ValueReader in, int position, AvroOutput out);

    /** A serializer whose messages are a prefix and then the value. */
    default Serializer serializer(byte[] prefix) {
        AvroOutput out = new AvroOutput();
        return in -> {
            out.reset();
            out.writeRaw(prefix);
            write(in, 0, out);
            return out.toArray();
        };
    }
}
