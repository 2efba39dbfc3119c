package dev.polytopic.internal.compression;

import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import org.xerial.snappy.Snappy;

/**
 * Calls the compression libraries that have native code. Those cannot be relocated, so we use the copies that Kafka's
 * client and Spark bring. Each has its own nested class, so that it is loaded only when used.
 */
final class NativeLibraries {
    private NativeLibraries() {}

    static final class Zstandard {
        private Zstandard() {}

        static byte[] compress(byte[] bytes) {
            return Zstd.compress(bytes);
        }

        static InputStream open(InputStream in) throws IOException {
            return new ZstdInputStreamNoFinalizer(in, RecyclingBufferPool.INSTANCE);
        }
    }

    static final class Lz4 {
        private Lz4() {}

        static OutputStream open(OutputStream out) throws IOException {
            return new LZ4FrameOutputStream(out, LZ4FrameOutputStream.BLOCKSIZE.SIZE_64KB);
        }
    }

    static final class SnappyBlock {
        private SnappyBlock() {}

        static byte[] compress(byte[] bytes) throws IOException {
            return Snappy.compress(bytes);
        }
    }
}
