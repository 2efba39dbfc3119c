package dev.polytopic.internal.compression;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CheckedInputStream;
import org.apache.commons.codec.digest.XXHash32;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;

/** Splits the non-standard lz4 and snappy formats into blocks, since their libraries trust declared lengths. */
final class CompressedBlocks {
    private static final long MAX_LZ4_RATIO = 255;
    private static final int LZ4_JAVA_SEED = 0x9747b28c;
    private static final int LZ4_JAVA_SUM_BITS = 0x0FFFFFFF;
    private static final int LZ4_JAVA_STORED = 1;
    private static final int SNAPPY_JAVA_HEADER_BYTES = 16;

    /** No snappy block expands further: three bytes copy at most 64. */
    private static final int MAX_SNAPPY_RATIO = 22;

    /** A copy may reach back to the block's start, and the decoder takes three times its window. */
    private static final int MAX_SNAPPY_WINDOW = 1 << 24;

    private CompressedBlocks() {}

    static void lz4Sized(ByteBuffer in, BoundedOutput out) throws IOException {
        long size = Integer.toUnsignedLong(in.order(ByteOrder.LITTLE_ENDIAN).getInt());
        require(size <= MAX_LZ4_RATIO * in.remaining(), "it has no lz4 magic bytes, nor a size that it could hold");
        out.expect(size);
        require(out.drain(new BlockLZ4CompressorInputStream(take(in, in.remaining()))) == size, "its size differs");
    }

    /** Each block has the magic bytes, a method, two sizes and a checksum. An empty one ends a stream. */
    static void lz4Java(ByteBuffer in, BoundedOutput out) throws IOException {
        in.order(ByteOrder.LITTLE_ENDIAN);
        for (int size = -1; size != 0 || in.hasRemaining(); ) {
            require(
                    CompressedForm.LZ4_JAVA_BLOCKS.hasMagicAt(in.array(), in.arrayOffset() + in.position()),
                    "a block is missing");
            take(in, Long.BYTES);
            boolean stored = in.get() >> 4 == LZ4_JAVA_STORED;
            int length = in.getInt();
            size = in.getInt();
            int declaredSum = in.getInt();
            InputStream block = take(in, length);
            XXHash32 sum = new XXHash32(LZ4_JAVA_SEED);
            long found =
                    out.drain(new CheckedInputStream(stored ? block : new BlockLZ4CompressorInputStream(block), sum));
            require(
                    found == size && (size == 0 || (sum.getValue() & LZ4_JAVA_SUM_BITS) == declaredSum),
                    "its checksum differs");
        }
    }

    /** The blocks' declared sizes are added up first, so a bomb is refused before any work. */
    static void snappyJava(ByteBuffer in, BoundedOutput out) throws IOException {
        long declared = 0;
        for (ByteBuffer ahead = in.duplicate(); hasSnappyJavaBlock(ahead); ) {
            declared += Integer.toUnsignedLong(snappySize(take(ahead, ahead.getInt())));
        }
        out.expect(declared);
        while (hasSnappyJavaBlock(in)) {
            snappy(take(in, in.getInt()), out);
        }
    }

    /** Skips the header, which may be repeated. Each block is prefixed by its length. */
    private static boolean hasSnappyJavaBlock(ByteBuffer in) throws IOException {
        while (CompressedForm.SNAPPY_JAVA_BLOCKS.hasMagicAt(in.array(), in.arrayOffset() + in.position())) {
            take(in, SNAPPY_JAVA_HEADER_BYTES);
        }
        return in.hasRemaining();
    }

    private static int snappySize(InputStream block) throws IOException {
        try (SnappyCompressorInputStream start = new SnappyCompressorInputStream(block, 1)) {
            return start.getSize();
        }
    }

    static void snappy(InputStream block, BoundedOutput out) throws IOException {
        int size = snappySize(block);
        block.reset();
        out.expect(Integer.toUnsignedLong(size));
        require(size <= (long) MAX_SNAPPY_RATIO * block.available(), "it declares more than it could hold");
        out.drain(new SnappyCompressorInputStream(block, Math.max(1, Math.min(size, MAX_SNAPPY_WINDOW))));
        require(block.available() == 0, "bytes follow its end");
    }

    /** Whether bytes start as a snappy block does: with a size in proportion to theirs, and then a literal. */
    static boolean mayBeSnappy(byte[] bytes, int offset) {
        long size = 0;
        int at = offset;
        for (int shift = 0; at < bytes.length - 1 && shift < Integer.SIZE; shift += 7) {
            size |= (bytes[at] & 0x7FL) << shift;
            if (bytes[at++] >= 0) {
                int length = bytes.length - at;
                return (bytes[at] & 3) == 0 && size > length / 2 && size <= (long) MAX_SNAPPY_RATIO * length;
            }
        }
        return false;
    }

    /** Whether bytes start with a little-endian size in proportion to theirs. */
    static boolean mayBeLz4Sized(byte[] bytes, int offset) {
        int length = bytes.length - offset - Integer.BYTES;
        long size = length > 0
                ? ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(offset)
                : 0;
        return size > Math.max(0, length / 2) && size <= MAX_LZ4_RATIO * length;
    }

    /** Passes some bytes, and gives them as a stream. */
    static InputStream take(ByteBuffer in, int length) throws IOException {
        require(length >= 0 && length <= in.remaining(), "it is cut short");
        InputStream bytes = new ByteArrayInputStream(in.array(), in.arrayOffset() + in.position(), length);
        in.position(in.position() + length);
        return bytes;
    }

    static void require(boolean sound, String otherwise) throws IOException {
        if (!sound) {
            throw new IOException(otherwise);
        }
    }
}
