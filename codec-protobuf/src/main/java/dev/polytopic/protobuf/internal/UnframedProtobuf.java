package dev.polytopic.protobuf.internal;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.protobuf.internal.read.PayloadReader;
import dev.polytopic.protobuf.internal.write.PayloadWriter;
import dev.polytopic.type.Type;

/** Messages that are their payload and nothing else. */
record UnframedProtobuf(MessageSchema schema) implements BoundCodec {
    private static final byte[] NO_PREFIX = {};

    @Override
    public Type type() {
        return schema.shape().type();
    }

    @Override
    public Parser newParser() {
        PayloadReader reader = schema.newReader(schema.descriptor());
        return (message, headers, out) -> reader.read(message, 0, out);
    }

    @Override
    public Serializer newSerializer() {
        PayloadWriter writer = schema.newWriter();
        return in -> writer.write(NO_PREFIX, in);
    }
}
