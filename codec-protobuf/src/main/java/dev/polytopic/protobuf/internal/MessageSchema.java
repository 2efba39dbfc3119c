package dev.polytopic.protobuf.internal;

import com.google.protobuf.Descriptors.Descriptor;
import dev.polytopic.protobuf.internal.mapping.Limits;
import dev.polytopic.protobuf.internal.mapping.SchemaMapping;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.protobuf.internal.read.PayloadReader;
import dev.polytopic.protobuf.internal.schema.ProtoSchema;
import dev.polytopic.protobuf.internal.write.PayloadWriter;

/** The one message of a schema that a format is about. Immutable. */
record MessageSchema(ProtoSchema files, Descriptor descriptor, Shape shape, Limits limits) {
    static MessageSchema of(ProtoSchema files, ProtobufOptions options) {
        Descriptor descriptor = options.message().map(files::message).orElseGet(files::onlyMessage);
        return new MessageSchema(files, descriptor, SchemaMapping.of(descriptor, options.recursionDepth()), options.limits());
    }

    PayloadReader newReader(Descriptor writer) {
        return new PayloadReader(shape, writer, limits);
    }

    PayloadWriter newWriter() {
        return new PayloadWriter(shape, limits);
    }
}
