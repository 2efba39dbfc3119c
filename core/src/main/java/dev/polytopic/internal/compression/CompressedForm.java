package dev.polytopic.internal.compression;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.commons.compress.compressors.snappy.FramedSnappyCompressorInputStream;
import org.apache.commons.compress.compressors.snappy.FramedSnappyDialect;
import org.apache.commons.compress.compressors.xz.XZUtils;
import org.apache.commons.compress.compressors.zstandard.ZstdUtils;

/** The container formats of compressed bytes. Decompression is bounded, whatever size they declare. */
public enum CompressedForm {
    GZIP("gzip", "1f8b08"),
    /** What Python's {@code zlib} and Java's {@code Deflater} write. */
    ZLIB("gzip", "7801", "785e", "789c", "78da"),
    DEFLATE("deflate"),
    ZSTD("zstd", "28b52ffd"),
    LZ4_FRAME("lz4", "04224d18"),
    /** What lz4-java's {@code LZ4BlockOutputStream} writes. */
    LZ4_JAVA_BLOCKS("lz4", "4c5a34426c6f636b"),
    /** One block after its size, as Python's {@code lz4.block} and lz4-java's {@code LZ4CompressorWithLength} write. */
    LZ4_SIZED_BLOCK("lz4"),
    SNAPPY_FRAMED("snappy", "ff060000734e61507059"),
    /** What snappy-java's {@code SnappyOutputStream} writes. */
    SNAPPY_JAVA_BLOCKS("snappy", "82534e4150505900"),
    SNAPPY_BLOCK("snappy"),
    BZIP2("bzip2"),
    XZ("xz");

    /** Enough for the dictionary of the highest xz level. */
    private static final int MAX_WORKING_KIB = 66 * 1024;

    private static final int SNAPPY_FRAME_BYTES = 1 << 16;

    private final String algorithm;

    @SuppressWarnings("ImmutableEnumChecker") // Never changed, nor handed out.
    private final byte[][] magics;

    CompressedForm(String algorithm, String... magics) {
        this.algorithm = algorithm;
        this.magics = Stream.of(magics).map(HexFormat.of()::parseHex).toArray(byte[][]::new);
    }

    /** The form whose magic bytes are at an offset. */
    static Optional<CompressedForm> byMagicAt(byte[] bytes, int offset) {
        for (CompressedForm form : values()) {
            if (form.hasMagicAt(bytes, offset)) {
                return Optional.of(form);
            }
        }
        return Optional.empty();
    }

    String algorithm() {
        return algorithm;
    }

    /** Whether this form's magic bytes are at an offset. A bare block has none. */
    boolean hasMagicAt(byte[] bytes, int offset) {
        for (byte[] magic : magics) {
            if (bytes.length - offset >= magic.length
                    && Arrays.equals(magic, 0, magic.length, bytes, offset, offset + magic.length)) {
                return true;
            }
        }
        return false;
    }

    /** The artifact that reading needs and the class path lacks, if any. */
    public Optional<String> missingLibrary() {
        return switch (this) {
            case ZSTD ->
                ZstdUtils.isZstdCompressionAvailable() ? Optional.empty() : Optional.of("com.github.luben:zstd-jni");
            case XZ -> XZUtils.isXZCompressionAvailable() ? Optional.empty() : Optional.of("org.tukaani:xz");
            default -> Optional.empty();
        };
    }

    /**
     * Decompresses.
     *
     * @param earlier how much of the limit other parts of the message have taken
     * @throws BadMessageException if the bytes are corrupt, or expand past the limit
     */
    public byte[] decompress(Slice compressed, int earlier, int maxBytes) {
        BoundedOutput first =
                pass(compressed, new BoundedOutput(BoundedOutput.guess(compressed.length()), earlier, maxBytes));
        return first.whole()
                .or(() -> pass(compressed, new BoundedOutput((int) first.size(), earlier, maxBytes))
                        .whole())
                .orElseThrow();
    }

    private BoundedOutput pass(Slice compressed, BoundedOutput out) {
        try {
            ByteBuffer in = ByteBuffer.wrap(compressed.array(), compressed.offset(), compressed.length());
            switch (this) {
                case LZ4_JAVA_BLOCKS -> CompressedBlocks.lz4Java(in, out);
                case LZ4_SIZED_BLOCK -> CompressedBlocks.lz4Sized(in, out);
                case SNAPPY_JAVA_BLOCKS -> CompressedBlocks.snappyJava(in, out);
                case SNAPPY_BLOCK -> CompressedBlocks.snappy(CompressedBlocks.take(in, in.remaining()), out);
                case ZLIB, DEFLATE -> inflate(compressed, out);
                default -> {
                    InputStream source = CompressedBlocks.take(in, in.remaining());
                    out.drain(open(source));
                    CompressedBlocks.require(source.available() == 0, "bytes follow its end");
                }
            }
            return out;
        } catch (BadMessageException tooLarge) {
            throw tooLarge;
        } catch (IOException | RuntimeException | StackOverflowError e) {
            // On corrupt input the libraries also throw unchecked exceptions, and they recurse over empty frames.
            throw corrupt(
                    e instanceof BufferUnderflowException
                            ? "it is cut short"
                            : Objects.requireNonNullElse(
                                    e.getMessage(), e.getClass().getSimpleName()));
        }
    }

    /** The error for truncated or corrupt bytes. */
    public BadMessageException corrupt(String reason) {
        return new BadMessageException(
                Kind.MALFORMED, "a block compressed with " + algorithm, "a corrupt one: " + reason);
    }

    private InputStream open(InputStream in) throws IOException {
        return switch (this) {
            case ZSTD -> NativeLibraries.Zstandard.open(in);
            case SNAPPY_FRAMED ->
                new FramedSnappyCompressorInputStream(in, SNAPPY_FRAME_BYTES, FramedSnappyDialect.STANDARD);
            case GZIP -> openByName(CompressorStreamFactory.GZIP, in);
            case LZ4_FRAME -> openByName(CompressorStreamFactory.LZ4_FRAMED, in);
            default -> openByName(algorithm, in);
        };
    }

    private static InputStream openByName(String name, InputStream in) throws IOException {
        try {
            return new CompressorStreamFactory(true, MAX_WORKING_KIB).createCompressorInputStream(name, in);
        } catch (CompressorException e) {
            // In the Commons Compress of older Sparks, this is not an IOException.
            throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
        }
    }

    private void inflate(Slice compressed, BoundedOutput out) throws IOException {
        Inflater inflater = new Inflater(this == DEFLATE);
        try {
            inflater.setInput(compressed.array(), compressed.offset(), compressed.length());
            out.drain(new InflaterInputStream(InputStream.nullInputStream(), inflater));
            // Python's Avro libraries leave a part of zlib's checksum after a bare stream.
            CompressedBlocks.require(
                    inflater.finished() && (this == DEFLATE || inflater.getRemaining() == 0),
                    "it does not end with the bytes");
        } finally {
            inflater.end();
        }
    }
}
