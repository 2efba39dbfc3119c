package dev.polytopic.spark.internal.hadoop;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Short stretches of exclusive work on any Hadoop file system. */
public final class FileLocks {
    private static final Duration STALE = Duration.ofMinutes(5);

    private FileLocks() {}

    /** Work on files. */
    @FunctionalInterface
    public interface Work {
        /** Does it. */
        void run() throws IOException;
    }

    /** A path's file system without the checksum layer, whose side files would be a second thing to rename. */
    public static FileSystem fileSystemOf(Path path) throws IOException {
        FileSystem files = path.getFileSystem(HadoopLocations.configuration());
        return files instanceof ChecksumFileSystem checksummed ? checksummed.getRawFileSystem() : files;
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
        if ("file".equals(files.getUri().getScheme())) {
            underSystemLock(java.nio.file.Path.of(qualified.toUri()), work);
        } else {
            underExclusiveFile(files, qualified, work);
        }
    }

    /** Hadoop's exclusive create is not atomic on a local disk. The system's lock is, and it dies with its process. */
    private static synchronized void underSystemLock(java.nio.file.Path lock, Work work) throws IOException {
        try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.lock();
            work.run();
        }
    }

    private static void underExclusiveFile(FileSystem files, Path lock, Work work) throws IOException {
        if (files.exists(lock)
                && files.getFileStatus(lock).getModificationTime()
                        < Instant.now().minus(STALE).toEpochMilli()) {
            files.delete(lock, false);
        }
        try {
            files.create(lock, false).close();
        } catch (FileAlreadyExistsException e) {
            throw new IOException(
                    "another run is committing. If it died, delete " + lock + " or wait " + STALE.toMinutes()
                            + " minutes",
                    e);
        }
        try {
            work.run();
        } finally {
            files.delete(lock, false);
        }
    }
}
