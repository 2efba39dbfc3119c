package dev.polytopic.internal.compression;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Side;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.GZIPOutputStream;

/** How a producer compressed a key or a value itself, apart from Kafka's compression of batches. */
public enum PayloadCompression {
    NONE,
    GZIP,
    ZSTD,
    LZ4,
    SNAPPY;

    public static final Option<PayloadCompression> OPTION = Option.choice(
                    "payloadCompression", PayloadCompression.class, "How the producer compressed each message itself.")
            .withDefault("none");

    /** A bare block can be recognized only by decompressing it, which detection tries up to this size. */
    private static final int MAX_TRIAL_BYTES = 1 << 22;

    /** What a message is compressed with, around a registry's frame or inside it, if its bytes tell. */
    public static PayloadCompression detect(byte[] message) {
        List<Integer> starts = startsIn(message);
        for (int start : starts) {
            Optional<CompressedForm> form = CompressedForm.byMagicAt(message, start);
            if (form.isPresent()) {
                return OPTION.parse(form.get().algorithm());
            }
        }
        for (int start : starts) {
            if (CompressedBlocks.mayBeSnappy(message, start) && isWhole(CompressedForm.SNAPPY_BLOCK, message, start)) {
                return SNAPPY;
            }
            if (CompressedBlocks.mayBeLz4Sized(message, start)
                    && isWhole(CompressedForm.LZ4_SIZED_BLOCK, message, start)) {
                return LZ4;
            }
        }
        return NONE;
    }

    /** Adds the right option value to an error, if the message turns out to have a different compression. */
    public BadMessageException explain(BadMessageException failure, byte[] message) {
        PayloadCompression found = detect(message);
        return found == NONE || found == this
                ? failure
                : failure.withHint("it looks compressed; set payloadCompression to " + found);
    }

    /** Throws {@link ValidationException} if the class path lacks a library that this direction needs */
    public void requireLibrary(boolean compressing) {
        if (this == ZSTD) {
            require("com.github.luben.zstd.Zstd", "com.github.luben:zstd-jni");
        } else if (this == LZ4 && compressing) {
            require("net.jpountz.lz4.LZ4FrameOutputStream", "at.yawk.lz4:lz4-java");
        } else if (this == SNAPPY && compressing) {
            require("org.xerial.snappy.Snappy", "org.xerial.snappy:snappy-java");
        }
    }

    /** A message in the form that most consumers read: gzip, a zstd or an lz4 frame, or a snappy block. */
    public byte[] compress(byte[] message) {
        try {
            return switch (this) {
                case NONE -> message;
                case ZSTD -> NativeLibraries.Zstandard.compress(message);
                case SNAPPY -> NativeLibraries.SnappyBlock.compress(message);
                case GZIP, LZ4 -> {
                    OutputBuffer buffer = new OutputBuffer();
                    try (OutputStream out =
                            this == GZIP ? new GZIPOutputStream(buffer) : NativeLibraries.Lz4.open(buffer)) {
                        out.write(message);
                    }
                    yield buffer.toArray();
                }
            };
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Decompresses a message. A registry's frame before the compressed bytes is kept.
     *
     * @throws BadMessageException if it has a different compression, or expands past {@code maxBytes}
     */
    public byte[] decompress(byte[] message, int maxBytes) {
        if (this == NONE) {
            return message;
        }
        List<Integer> starts = startsIn(message);
        for (int start : starts) {
            Optional<CompressedForm> form = formByMagic(message, start);
            if (form.isPresent()) {
                return decompress(form.get(), message, start, maxBytes);
            }
        }
        BadMessageException failure = new BadMessageException(
                        Kind.FRAMING,
                        "a message compressed with " + this,
                        BadMessageException.hex(message, 0, message.length))
                .withHint("check the option payloadCompression");
        if (this == LZ4 || this == SNAPPY) {
            for (int start : starts) {
                try {
                    return decompress(
                            this == LZ4 ? CompressedForm.LZ4_SIZED_BLOCK : CompressedForm.SNAPPY_BLOCK,
                            message,
                            start,
                            maxBytes);
                } catch (BadMessageException bad) {
                    failure = bad.kind() == Kind.LIMIT ? bad : failure;
                }
            }
        }
        throw explain(failure, message);
    }

    private static byte[] decompress(CompressedForm form, byte[] message, int start, int maxBytes) {
        byte[] payload = form.decompress(new Slice(message, start, message.length - start), start, maxBytes);
        return start == 0
                ? payload
                : ByteBuffer.allocate(start + payload.length)
                        .put(message, 0, start)
                        .put(payload)
                        .array();
    }

    private static boolean isWhole(CompressedForm form, byte[] message, int start) {
        try {
            return decompress(form, message, start, MAX_TRIAL_BYTES).length > start;
        } catch (BadMessageException not) {
            return false;
        }
    }

    private Optional<CompressedForm> formByMagic(byte[] message, int start) {
        return CompressedForm.byMagicAt(message, start)
                .filter(form -> form.algorithm().equals(toString()));
    }

    /** Where compressed bytes may start: at once, or after any framing's prefix. */
    private static List<Integer> startsIn(byte[] message) {
        List<Integer> starts = new ArrayList<>(List.of(0));
        for (Framing framing : Known.FRAMINGS) {
            for (Slice payload : framing.recognize(message, Headers.NONE, Side.VALUE)
                    .map(Framing.Match::payloads)
                    .orElse(List.of())) {
                boolean isRest = payload.array() == message && payload.offset() + payload.length() == message.length;
                if (isRest && !starts.contains(payload.offset())) {
                    starts.add(payload.offset());
                }
            }
        }
        return starts;
    }

    /** Loaded on first use, at the first compressed or bad message. */
    private static final class Known {
        static final List<Framing> FRAMINGS = Framings.all();
    }

    private void require(String className, String artifact) {
        try {
            Class.forName(className, false, PayloadCompression.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new ValidationException("option payloadCompression: " + this
                    + " needs a library that Kafka's client and Spark bring; add " + artifact + " to the class path");
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
