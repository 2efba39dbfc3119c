package dev.polytopic.spark.offsets;

import dev.polytopic.spark.internal.hadoop.FileLocks;
import dev.polytopic.spark.internal.hadoop.LocalFiles;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Keeps offsets in one file, which a crash must never leave missing or half written.
 *
 * <p>Hadoop has no atomic replace on most file systems: its overwriting rename deletes the target first. So a commit
 * renames a complete file to {@code <file>.next}, and then renames that to {@code <file>}. Readers prefer
 * {@code .next}. A crash at any step leaves the old offsets or the new, even where a rename is a copy and a delete.
 */
final class FileOffsetStore implements OffsetStore {

    private final Path file;

    FileOffsetStore(String path) {
        this(new Path(path));
    }

    private FileOffsetStore(Path file) {
        this.file = file;
    }

    @Override
    public Offsets load() {
        try {
            FileSystem files = FileLocks.fileSystemOf(file);
            return behindLinks(files).load(files);
        } catch (IOException e) {
            throw new OffsetStoreException("cannot read " + this + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void commit(Offsets loaded, Offsets next) {
        try {
            FileSystem files = FileLocks.fileSystemOf(file);
            FileOffsetStore real = behindLinks(files);
            FileLocks.whileHolding(files, real.file.suffix(".lock"), lock -> real.replace(files, lock, loaded, next));
        } catch (IOException e) {
            throw new OffsetStoreException("cannot write " + this + ": " + e.getMessage(), e);
        }
    }

    /** Resolves symbolic links, or a commit would replace the link and leave the old offsets in its target. */
    private FileOffsetStore behindLinks(FileSystem files) throws IOException {
        // Releases up to 0.2.0 committed next to the link itself, and may have crashed halfway through.
        return files instanceof LocalFiles local && !files.exists(successor())
                ? new FileOffsetStore(local.followLinks(file))
                : this;
    }

    private void replace(FileSystem files, FileLocks.Lock lock, Offsets loaded, Offsets next) throws IOException {
        if (!load(files).equals(loaded)) {
            throw OffsetStoreException.overtaken(this, null);
        }
        if (files.exists(successor())) {
            promoteSuccessor(files);
        }
        Path draft = file.suffix(".draft");
        try (FSDataOutputStream out = files.create(draft, true)) {
            out.write(StateFileJson.write(next));
            if (out.hasCapability("hsync")) {
                out.hsync();
            }
        }
        lock.check();
        FileLocks.rename(files, draft, successor());
        promoteSuccessor(files);
    }

    private void promoteSuccessor(FileSystem files) throws IOException {
        files.delete(file, false);
        FileLocks.rename(files, successor(), file);
    }

    private Offsets load(FileSystem files) throws IOException {
        // Look twice, since another run's commit may rename the file between our two looks.
        for (Path candidate : List.of(successor(), file, successor(), file)) {
            try {
                if (files.exists(candidate)) {
                    return read(files, candidate);
                }
            } catch (FileNotFoundException moved) {
                // The local file system also throws FileNotFoundException when permission is denied.
                if (files.exists(candidate)) {
                    throw moved;
                }
            }
        }
        return Offsets.NONE;
    }

    private static Offsets read(FileSystem files, Path path) throws IOException {
        if (files.getFileStatus(path).isDirectory()) {
            throw new IOException("it is a folder; name a file");
        }
        try (InputStream in = files.open(path)) {
            return StateFileJson.read(in.readAllBytes(), path.toString());
        }
    }

    private Path successor() {
        return file.suffix(".next");
    }

    @Override
    public String toString() {
        return "the state file " + file;
    }
}
