package dev.polytopic.internal.binding;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.internal.Limits;
import dev.polytopic.internal.compression.PayloadCompression;
import dev.polytopic.internal.compression.PayloadEncoding;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.internal.JavaValueWriter;

/** Handles the layers around a codec's bytes, compression and then base64, and limits the size of each. */
record Wrapping(PayloadEncoding encoding, PayloadCompression compression, int limit) {
    static Wrapping of(CodecContext context) {
        return new Wrapping(
                context.option(PayloadEncoding.OPTION),
                context.option(PayloadCompression.OPTION),
                context.option(CodecContext.MAX_MESSAGE_BYTES));
    }

    byte[] unwrap(byte[] message) {
        return compression.decompress(encoding.decode(message), limit);
    }

    Parser around(Parser parser, Type type) {
        boolean isBare = isBare();
        return (message, headers, out) -> {
            withinLimit(message);
            try {
                parser.parse(isBare ? message : unwrap(message), headers, out);
            } catch (BadMessageException bad) {
                boolean isBase64 = encoding == PayloadEncoding.NONE
                        && PayloadEncoding.fromBase64(message)
                                .filter(inner -> reads(parser, type, inner, headers))
                                .isPresent();
                throw isBase64 ? bad.withHint("it looks like base64; set payloadEncoding to base64") : bad;
            }
        };
    }

    Serializer around(Serializer serializer) {
        return isBare()
                ? in -> withinLimit(serializer.serialize(in))
                : in -> withinLimit(encoding.encode(compression.compress(withinLimit(serializer.serialize(in)))));
    }

    private boolean isBare() {
        return encoding == PayloadEncoding.NONE && compression == PayloadCompression.NONE;
    }

    /** Any plain word is valid base64, so the only test is whether the decoded bytes parse. */
    private boolean reads(Parser parser, Type type, byte[] message, Headers headers) {
        try {
            JavaValueWriter.collect(type, out -> parser.parse(compression.decompress(message, limit), headers, out));
            return message.length > 0;
        } catch (BadMessageException bad) {
            return PayloadCompression.detect(message) != PayloadCompression.NONE;
        }
    }

    private byte[] withinLimit(byte[] message) {
        if (message.length > limit) {
            throw Limits.tooLarge(limit, message.length + " bytes");
        }
        return message;
    }
}
