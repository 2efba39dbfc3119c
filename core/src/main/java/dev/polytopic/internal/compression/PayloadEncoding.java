package dev.polytopic.internal.compression;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.polytopic.codec.Option;
import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.internal.ZeroBytes;
import java.util.Optional;

/** The text in which a producer wrapped a whole message, with its frame and after any compression. */
public enum PayloadEncoding {
    NONE,
    BASE64;

    public static final Option<PayloadEncoding> OPTION = Option.choice(
                    "payloadEncoding",
                    PayloadEncoding.class,
                    "The text in which the producer wrapped each whole message.")
            .withDefault("none");

    /** What a message holds, if it is nothing but base64. That may be in lines, URL-safe, or in a JSON string's quotes. */
    public static Optional<byte[]> fromBase64(byte[] message) {
        int length = ZeroBytes.trim(Slice.of(message)).length();
        int quotes = length > 1 && message[0] == '"' && message[length - 1] == '"' ? 1 : 0;
        for (int at = quotes; at < length - quotes; at++) {
            if (message[at] < 0 || !(Character.isLetterOrDigit(message[at]) || "+/-_=\r\n".indexOf(message[at]) >= 0)) {
                return Optional.empty();
            }
        }
        try {
            return Optional.of(BinaryFormat.BASE64.decode(new String(message, quotes, length - 2 * quotes, US_ASCII)));
        } catch (BadMessageException otherText) {
            return Optional.empty();
        }
    }

    /** The message as it was before. It is bad if it is not wrapped so. */
    public byte[] decode(byte[] message) {
        return this == NONE
                ? message
                : fromBase64(message)
                        .orElseThrow(() -> new BadMessageException(
                                        BadMessageException.Kind.FRAMING,
                                        "a message in base64",
                                        BadMessageException.hex(message, 0, message.length))
                                .withHint("check the option payloadEncoding"));
    }

    public byte[] encode(byte[] message) {
        return this == NONE ? message : BinaryFormat.BASE64.encode(message);
    }
}
