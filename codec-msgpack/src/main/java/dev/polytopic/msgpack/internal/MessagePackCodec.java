package dev.polytopic.msgpack.internal;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.msgpack.internal.read.MessagePackReader;
import dev.polytopic.msgpack.internal.write.MessagePackWriter;
import dev.polytopic.token.TokenCodec;
import dev.polytopic.token.TokenReader;
import dev.polytopic.token.TokenWriter;
import org.msgpack.core.MessagePack;

/** Messages that are MessagePack values, of any type. */
@AutoService(Codec.class)
public final class MessagePackCodec extends TokenCodec {

    @Override
    public String name() {
        return "msgpack";
    }

    @Override
    protected TokenReader newReader(byte[] message) {
        return new MessagePackReader(message);
    }

    @Override
    protected TokenWriter newWriter(CodecContext context) {
        return new MessagePackWriter(MessagePack.newDefaultBufferPacker());
    }
}
