package dev.polytopic.spark.internal.hadoop;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Lock files, so that only one run at a time commits, on any Hadoop file system. */
public final class FileLocks {
    /** The OS file locks that this JVM holds. Those exclude other processes but not threads, which wait here. */
    private static final Set<java.nio.file.Path> HELD = new HashSet<>();

    private FileLocks() {}

    /** What to do while holding a lock. */
    @FunctionalInterface
    public interface Work {
        /** Runs with the lock held. */
        void run(Lock lock) throws IOException;
    }

    /** A lock that was taken. */
    @FunctionalInterface
    public interface Lock {
        /** Throws if the lock may have expired, say after a long pause. Call it before each irreversible step. */
        void check() throws IOException;
    }

    /** A path's file system without Hadoop's checksum layer, whose {@code .crc} files would make a rename two steps. */
    public static FileSystem fileSystemOf(Path path) throws IOException {
        return fileSystemOf(path, HadoopLocations.configuration());
    }

    /** The same, by some settings of Hadoop's. */
    public static FileSystem fileSystemOf(Path path, Configuration settings) throws IOException {
        FileSystem files = path.getFileSystem(settings);
        return LocalFiles.insteadOf(
                files instanceof ChecksumFileSystem checksummed ? checksummed.getRawFileSystem() : files);
    }

    /** Renames a file. Hadoop itself reports most failures by a boolean. */
    public static void rename(FileSystem files, Path from, Path to) throws IOException {
        if (!files.rename(from, to)) {
            throw new IOException("cannot rename " + from + " to " + to);
        }
    }

    /** Does some work while holding a lock file. On a local disk this waits for another holder, and elsewhere it fails. */
    public static void whileHolding(FileSystem files, Path lock, Work work) throws IOException {
        Path qualified = files.makeQualified(lock);
        files.mkdirs(qualified.getParent());
        if (isLocal(files)) {
            underSystemLock(java.nio.file.Path.of(qualified.toUri()), work);
        } else {
            try (Claim claim = new Claim(files, qualified)) {
                claim.take();
                work.run(claim);
            }
        }
    }

    /** Does some work while holding several. All callers must name them in one order, or two may wait for each other. */
    public static void whileHolding(FileSystem files, List<Path> locks, Work work) throws IOException {
        if (locks.isEmpty()) {
            work.run(() -> {});
            return;
        }
        List<Path> rest = locks.subList(1, locks.size());
        whileHolding(
                files,
                locks.get(0),
                first -> whileHolding(
                        files,
                        rest,
                        others -> work.run(() -> {
                            first.check();
                            others.check();
                        })));
    }

    /** Frees a lock at once, for a caller who knows that no other run lives. */
    public static void free(Path lock) throws IOException {
        FileSystem files = fileSystemOf(lock);
        if (!isLocal(files) && files.exists(lock.getParent())) {
            for (FileStatus claim : Claim.allOn(files, lock)) {
                files.delete(claim.getPath(), false);
            }
        }
    }

    private static boolean isLocal(FileSystem files) {
        return "file".equals(files.getUri().getScheme());
    }

    /** The OS releases such a lock when its process dies, so a killed run blocks nobody. */
    private static void underSystemLock(java.nio.file.Path lock, Work work) throws IOException {
        // Wait before opening the file, because closing any channel on it releases the whole process's lock.
        java.nio.file.Path real = lock.resolveSibling(".").toRealPath().resolve(lock.getFileName());
        awaitTurn(real);
        try (FileChannel channel = FileChannel.open(real, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.lock();
            work.run(() -> {});
        } finally {
            synchronized (HELD) {
                HELD.remove(real);
                HELD.notifyAll();
            }
        }
    }

    private static void awaitTurn(java.nio.file.Path lock) throws InterruptedIOException {
        synchronized (HELD) {
            try {
                while (!HELD.add(lock)) {
                    HELD.wait();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("interrupted while waiting for the lock " + lock);
            }
        }
    }
}
