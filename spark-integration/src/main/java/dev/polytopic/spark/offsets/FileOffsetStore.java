package dev.polytopic.spark.offsets;

import dev.polytopic.spark.internal.hadoop.HadoopLocations;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Offsets in one file.
 *
 * <p>Hadoop's rename does not replace a file, and the variant that does deletes it first on most file systems. So a
 * commit is the rename of a complete file to {@code <file>.next}, which outranks the file until it has taken its place.
 * A crash at any step leaves the old offsets or the new.
 */
final class FileOffsetStore implements OffsetStore {
    private static final Duration STALE_LOCK = Duration.ofMinutes(5);

    private final Path file;

    FileOffsetStore(String path) {
        file = new Path(path);
    }

    @Override
    public Offsets load() {
        try {
            return load(fileSystem());
        } catch (IOException e) {
            throw new OffsetStoreException("cannot read " + this + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void commit(Offsets loaded, Offsets next) {
        try {
            FileSystem files = fileSystem();
            files.mkdirs(files.makeQualified(file).getParent());
            if ("file".equals(files.getUri().getScheme())) {
                commitUnderSystemLock(files, loaded, next);
            } else {
                commitUnderLockFile(files, loaded, next);
            }
        } catch (IOException e) {
            throw new OffsetStoreException("cannot write " + this + ": " + e.getMessage(), e);
        }
    }

    /** Hadoop's exclusive create is not atomic on a local disk. The system's lock is, and it dies with its process. */
    private void commitUnderSystemLock(FileSystem files, Offsets loaded, Offsets next) throws IOException {
        java.nio.file.Path lock =
                java.nio.file.Path.of(files.makeQualified(file.suffix(".lock")).toUri());
        synchronized (FileOffsetStore.class) {
            try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                channel.lock();
                replace(files, loaded, next);
            }
        }
    }

    private void commitUnderLockFile(FileSystem files, Offsets loaded, Offsets next) throws IOException {
        Path lock = file.suffix(".lock");
        if (files.exists(lock)
                && files.getFileStatus(lock).getModificationTime()
                        < Instant.now().minus(STALE_LOCK).toEpochMilli()) {
            files.delete(lock, false);
        }
        try {
            files.create(lock, false).close();
        } catch (FileAlreadyExistsException e) {
            throw new OffsetStoreException(
                    "another run is committing to " + this + ", so this commit is refused. If that run died, delete "
                            + lock + " or wait " + STALE_LOCK.toMinutes() + " minutes",
                    e);
        }
        try {
            replace(files, loaded, next);
        } finally {
            files.delete(lock, false);
        }
    }

    private void replace(FileSystem files, Offsets loaded, Offsets next) throws IOException {
        if (!load(files).equals(loaded)) {
            throw OffsetStoreException.overtaken(this, null);
        }
        if (files.exists(successor())) {
            promoteSuccessor(files);
        }
        Path draft = file.suffix(".draft");
        try (FSDataOutputStream out = files.create(draft, true)) {
            out.write(OffsetsJson.write(next));
            if (out.hasCapability("hsync")) {
                out.hsync();
            }
        }
        rename(files, draft, successor());
        promoteSuccessor(files);
    }

    private void promoteSuccessor(FileSystem files) throws IOException {
        files.delete(file, false);
        rename(files, successor(), file);
    }

    private Offsets load(FileSystem files) throws IOException {
        // Twice round, since another run's commit may move the content between two looks.
        for (Path candidate : List.of(successor(), file, successor(), file)) {
            if (files.exists(candidate)) {
                if (files.getFileStatus(candidate).isDirectory()) {
                    throw new IOException("it is a folder; name a file");
                }
                try (InputStream in = files.open(candidate)) {
                    return OffsetsJson.read(in.readAllBytes(), candidate.toString());
                }
            }
        }
        return Offsets.NONE;
    }

    private Path successor() {
        return file.suffix(".next");
    }

    /** Without the checksum layer, whose side files would be a second thing to rename. */
    private FileSystem fileSystem() throws IOException {
        FileSystem files = file.getFileSystem(HadoopLocations.configuration());
        return files instanceof ChecksumFileSystem checksummed ? checksummed.getRawFileSystem() : files;
    }

    private static void rename(FileSystem files, Path from, Path to) throws IOException {
        if (!files.rename(from, to)) {
            throw new IOException("cannot rename " + from + " to " + to);
        }
    }

    @Override
    public String toString() {
        return "the state file " + file;
    }
}
