package dev.polytopic.internal.compression;

import dev.polytopic.codec.internal.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Optional;

/**
 * Collects decompressed bytes up to a limit. Past a megabyte it only counts them, so that a decompression bomb takes no
 * memory. A value within the limit is then decompressed again, into an array of the right size.
 */
final class BoundedOutput {
    private static final int MAX_GUESS = 1 << 20;

    private final int earlier;
    private final int maxBytes;
    private byte[] bytes;
    private int kept;
    private long dropped;

    BoundedOutput(int capacity, int earlier, int maxBytes) {
        this.earlier = earlier;
        this.bytes = new byte[capacity];
        this.maxBytes = maxBytes;
    }

    /** Room to start with, for so many compressed bytes. */
    static int guess(int compressed) {
        return (int) Math.min(MAX_GUESS, 256 + 4L * compressed);
    }

    /** Takes all of a stream, closes it, and gives how many bytes that was. */
    long drain(InputStream stream) throws IOException {
        long before = size();
        try (InputStream in = stream) {
            while (readSome(in)) {
                expect(0);
            }
        }
        return size() - before;
    }

    private boolean readSome(InputStream in) throws IOException {
        if (kept < bytes.length) {
            int count = in.read(bytes, kept, bytes.length - kept);
            kept += Math.max(count, 0);
            return count >= 0;
        }
        int next = in.read();
        if (next < 0) {
            return false;
        }
        if (kept < MAX_GUESS) {
            bytes = Arrays.copyOf(bytes, 2 * kept);
        } else {
            dropped += kept;
            kept = 0;
        }
        bytes[kept++] = (byte) next;
        return true;
    }

    /** Refuses the value if this many more bytes would pass the limit. */
    void expect(long more) {
        if (earlier + size() + more > maxBytes) {
            throw Limits.tooLarge(maxBytes, "more once decompressed");
        }
    }

    long size() {
        return dropped + kept;
    }

    /** All the bytes, unless some were only counted. */
    Optional<byte[]> whole() {
        return dropped > 0 ? Optional.empty() : Optional.of(kept == bytes.length ? bytes : Arrays.copyOf(bytes, kept));
    }
}
