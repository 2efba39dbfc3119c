package dev.polytopic.contract;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.auto.service.AutoService;
import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.Codec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/** Writes a STRING after its length in four bytes, with the one mistake that its option names. */
@AutoService(Codec.class)
public final class FaultyCodec implements Codec {
    enum Fault {
        NONE,
        TRIMS,
        DROPS_KEYS,
        REPLACES_CHARACTERS,
        READS_PAST_THE_END,
        TRUSTS_THE_LENGTH,
        PARSER_REMEMBERS,
        CHANGES_THE_MESSAGE,
        SERIALIZER_REMEMBERS,
        IGNORES_THE_OFFSET,
        FORGETS_TO_PIN,
        ONLY_PARSES,
        ONLY_SERIALIZES
    }

    private static final Option<Fault> FAULT = Option.choice("fault", Fault.class, "The mistake to make.");

    @Override
    public String name() {
        return "faulty";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(FAULT);
    }

    @Override
    public BoundCodec bind(CodecContext context) {
        Fault fault = context.given(FAULT).orElseThrow();
        Type type = fault == Fault.FORGETS_TO_PIN ? Type.parse("`" + UUID.randomUUID() + "` INT") : Type.Simple.STRING;
        return new Bound(fault, context.side(), type);
    }

    static byte[] frame(byte[] text) {
        return ByteBuffer.allocate(Integer.BYTES + text.length)
                .putInt(text.length)
                .put(text)
                .array();
    }

    private record Bound(Fault fault, Side side, Type type) implements BoundCodec {
        @Override
        public Parser newParser() {
            if (fault == Fault.ONLY_SERIALIZES) {
                return BoundCodec.super.newParser();
            }
            AtomicBoolean failed = new AtomicBoolean();
            return (message, headers, out) -> {
                if (failed.getAndSet(fault == Fault.PARSER_REMEMBERS)) {
                    return;
                }
                byte[] text = unframe(message);
                out.writeUtf8(0, text, 0, fault == Fault.DROPS_KEYS && side == Side.KEY ? 0 : text.length);
                failed.set(false);
                if (fault == Fault.CHANGES_THE_MESSAGE) {
                    message[0]++;
                }
            };
        }

        private byte[] unframe(byte[] message) {
            if (message.length >= Integer.BYTES || fault == Fault.READS_PAST_THE_END) {
                int length = ByteBuffer.wrap(message).getInt();
                if (length == message.length - Integer.BYTES || (fault == Fault.TRUSTS_THE_LENGTH && length > 0)) {
                    return Arrays.copyOfRange(message, Integer.BYTES, Integer.BYTES + Math.min(length, 80 << 20));
                }
            }
            throw new BadMessageException(BadMessageException.Kind.MALFORMED, "a length and its text", "other bytes");
        }

        @Override
        public Serializer newSerializer() {
            if (fault == Fault.ONLY_PARSES) {
                return BoundCodec.super.newSerializer();
            }
            OutputBuffer pending = new OutputBuffer();
            return in -> {
                if (fault == Fault.SERIALIZER_REMEMBERS) {
                    pending.write('?');
                }
                Slice text = in.readUtf8(0);
                pending.setSize(Math.max(0, pending.size() - 1));
                pending.write(
                        switch (fault) {
                            case TRIMS -> text.toString().strip().getBytes(UTF_8);
                            case REPLACES_CHARACTERS -> text.toString().getBytes(US_ASCII);
                            case IGNORES_THE_OFFSET -> Arrays.copyOf(text.array(), text.length());
                            default -> text.toArray();
                        });
                byte[] message = frame(pending.toArray());
                pending.setSize(0);
                return message;
            };
        }
    }
}
