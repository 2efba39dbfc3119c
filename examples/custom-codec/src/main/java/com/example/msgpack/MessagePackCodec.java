package com.example.msgpack;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.token.Tokens;
import java.util.List;
import org.msgpack.core.MessagePack.PackerConfig;

/** MessagePack, with a schema in DDL. */
@AutoService(Codec.class)
public final class MessagePackCodec implements Codec {
    private static final Option<Boolean> STR8 = Option.flag("str8", "Writes the str 8 form, which old readers lack.")
            .withDefault("true");

    @Override
    public String name() {
        return "msgpack";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(STR8);
    }

    @Override
    public BoundCodec bind(CodecContext context) {
        PackerConfig config = new PackerConfig().withStr8FormatSupport(context.option(STR8));
        return Tokens.bind(context, MessagePackReader::new, () -> new MessagePackWriter(config.newBufferPacker()));
    }
}
