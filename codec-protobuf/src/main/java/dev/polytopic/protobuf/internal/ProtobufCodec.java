package dev.polytopic.protobuf.internal;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.protobuf.internal.schema.Imports;
import dev.polytopic.protobuf.internal.schema.ProtoSchema;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.validation.ValidationException;
import java.util.List;

/** Protocol Buffers, described by {@code .proto} text or a descriptor set. */
@AutoService(Codec.class)
public final class ProtobufCodec implements Codec {
    /** For {@link java.util.ServiceLoader}. */
    public ProtobufCodec() {}

    @Override
    public String name() {
        return "protobuf";
    }

    @Override
    public List<Option<?>> options() {
        return ProtobufOptions.ALL;
    }

    @Override
    public BoundCodec bind(CodecContext context) {
        ProtobufOptions options = ProtobufOptions.of(context);
        SchemaSource source = context.schema()
                .orElseThrow(() -> new ValidationException("the protobuf codec needs a schema: .proto text, a descriptor"
                        + " set or a generated class; or set framing to confluent to take it from a registry"));
        ProtoSchema files =
                ProtoSchema.of(source, options.importPath(), reading -> context.pin("imports", Imports.class, reading));
        return new UnframedProtobuf(MessageSchema.of(files, options));
    }
}
