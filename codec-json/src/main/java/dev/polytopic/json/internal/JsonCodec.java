package dev.polytopic.json.internal;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.type.Type;
import java.util.List;
import java.util.Optional;

/** Messages that are each one JSON value, of any type. */
@AutoService(Codec.class)
public final class JsonCodec implements Codec {
    @Override
    public String name() {
        return "json";
    }

    @Override
    public List<Option<?>> options() {
        return JsonOptions.ALL;
    }

    @Override
    public BoundCodec bind(CodecContext context) {
        return new Bound(context.type(), JsonOptions.of(context));
    }

    @Override
    public Optional<Type> infer(CodecContext context, List<byte[]> samples) {
        return Optional.of(new JsonInference(JsonOptions.of(context)).infer(samples));
    }

    private record Bound(Type type, JsonOptions options) implements BoundCodec {
        @Override
        public Parser newParser() {
            return new JsonMessageParser(type, options);
        }

        @Override
        public Serializer newSerializer() {
            return new JsonSerializer(type, options);
        }
    }
}
