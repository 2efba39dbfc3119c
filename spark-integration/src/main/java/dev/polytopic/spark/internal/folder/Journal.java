package dev.polytopic.spark.internal.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.spark.internal.hadoop.FileLocks;
import dev.polytopic.spark.internal.hadoop.LocalFiles;
import dev.polytopic.spark.offsets.OffsetStoreException;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Moves one reader's batches into a folder of tables, each once.
 *
 * <p>A batch is written aside, under a name of its own. Before its files are moved into place, that name and the batch's
 * start are noted in a journal. If the reader then dies before its new place is stored, it comes back to the same start,
 * and the journal tells which files to take out first.
 *
 * <p>A batch that is published deletes what others with its start have written aside, since they were killed or are
 * overtaken. It deletes their mark first. So one that is still alive finds its mark gone, and never publishes a remnant.
 */
public final class Journal {
    /** The table of bad messages. */
    public static final String ERRORS = "_errors";

    private static final String WORK = "_polytopic";
    /** No topic can have this name. */
    private static final String MARK = "~begun";

    private final Path folder;
    private final FileSystem files;
    private final String extension;
    private final List<String> tables;
    private final Path work;
    private final Path entries;

    /** Stores a reader's new place. */
    public interface Commit {
        /** Throws if {@link #run} is sure to be refused. */
        default void check() {}

        /** Stores it, or says false if it is stored later, so that the batch may yet come again. */
        boolean run();
    }

    /** For a reader's name, which is empty for plain reads. Its digest names a folder, so it may never change. */
    public Journal(String path, String extension, List<String> topics, String reader) {
        if (topics.contains(ERRORS) || topics.contains(WORK)) {
            throw new ValidationException("a folder of tables keeps the names " + ERRORS + " and " + WORK
                    + " for itself; leave that topic out");
        }
        this.folder = new Path(path);
        this.extension = extension;
        this.tables = Stream.concat(topics.stream(), Stream.of(ERRORS)).toList();
        work = new Path(new Path(folder, WORK), digest(reader));
        entries = new Path(work, "journal");
        try {
            files = FileLocks.fileSystemOf(folder);
        } catch (IOException e) {
            throw new Failure(folder, e);
        }
    }

    /** Refuses a folder that holds tables, unless a run that died has left them. */
    public void refuseFilledTables() {
        Set<String> present = list(entries, "").isEmpty() ? presentTables() : Set.of();
        for (String table : tables) {
            if (present.contains(table)
                    && !list(new Path(folder, table), "part-").isEmpty()) {
                throw new ValidationException(
                        new Path(folder, table)
                                + " already holds files, so messages would be written twice; name another folder, or read incrementally from the start");
            }
        }
    }

    /** A batch that begins at a place. One that is read again after a crash must give the same text for it. */
    public Batch begin(String start) {
        Batch batch = new Batch(digest(start) + "_");
        try {
            files.create(batch.mark()).close();
        } catch (IOException e) {
            throw new Failure(folder, e);
        }
        return batch;
    }

    /** The files of one batch. */
    public final class Batch {
        private final String start;
        private final String name = UUID.randomUUID().toString();
        private final Map<String, List<Path>> parts = new LinkedHashMap<>();

        private Batch(String start) {
            this.start = start;
        }

        /** Where files are to be written first. What is not {@linkplain #add added}, such as a failed task's, is deleted. */
        public String folder() {
            return files.makeQualified(staging()).toString();
        }

        /** Fits the settings of those who write there to the folder's file system. */
        public void tune(Configuration settings) {
            LocalFiles.useInsteadOf(files, settings);
        }

        /** Makes a finished file in that folder the next of a table. */
        public void add(String table, String path) {
            parts.computeIfAbsent(table, first -> new ArrayList<>()).add(new Path(path));
        }

        /** Makes the batch visible, and runs the commit. */
        public void publish(Commit commit) {
            try {
                FileLocks.whileHolding(files, new Path(work, "lock"), lock -> publishAlone(commit, lock));
            } catch (IOException e) {
                throw new Failure(folder, e);
            }
        }

        private void publishAlone(Commit commit, FileLocks.Lock lock) throws IOException {
            try {
                commit.check();
                if (!files.exists(mark())) {
                    throw new OffsetStoreException("another run wrote to " + folder
                            + " while this one worked, so this one is refused and wrote nothing");
                }
            } catch (OffsetStoreException | ValidationException refused) {
                files.delete(staging(), true);
                throw refused;
            }
            // Before their files are taken out, so that a run that has lost its lock has none left to move in.
            for (Path other : list(work, start)) {
                if (!other.getName().equals(staging().getName())) {
                    lock.check();
                    files.delete(new Path(other, MARK), false);
                    files.delete(other, true);
                }
            }
            for (Path entry : list(entries, "")) {
                lock.check();
                if (entry.getName().startsWith(start)) {
                    takeOut(entry.getName().substring(start.length()));
                }
                files.delete(entry, false);
            }
            Path entry = new Path(entries, start + name);
            files.create(entry).close();
            moveIn();
            files.delete(staging(), true);
            lock.check();
            if (commit.run()) {
                files.delete(entry, false);
            }
        }

        private void moveIn() throws IOException {
            Set<String> present = presentTables();
            for (String table : tables) {
                if (!present.contains(table)) {
                    files.mkdirs(new Path(folder, table));
                }
                int number = 0;
                for (Path part : parts.getOrDefault(table, List.of())) {
                    FileLocks.rename(
                            files,
                            part,
                            new Path(new Path(folder, table), "part-%s-%05d.%s".formatted(name, number++, extension)));
                }
            }
        }

        private Path mark() {
            return new Path(staging(), MARK);
        }

        private Path staging() {
            return new Path(work, start + name);
        }
    }

    private void takeOut(String batchName) throws IOException {
        for (String table : tables) {
            for (Path part : list(new Path(folder, table), "part-" + batchName)) {
                files.delete(part, false);
            }
        }
    }

    /** One listing, in place of a request for each table. */
    private Set<String> presentTables() {
        if (files instanceof LocalFiles local) {
            return local.namesIn(folder);
        }
        return list(folder, "").stream().map(Path::getName).collect(Collectors.toSet());
    }

    private List<Path> list(Path parent, String prefix) {
        try {
            return files.exists(parent)
                    ? Stream.of(files.listStatus(parent, path -> path.getName().startsWith(prefix)))
                            .map(FileStatus::getPath)
                            .sorted()
                            .toList()
                    : List.of();
        } catch (IOException e) {
            throw new Failure(folder, e);
        }
    }

    private static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
    }

    private static final class Failure extends UncheckedIOException {
        private static final long serialVersionUID = 1;

        Failure(Path folder, IOException cause) {
            super("cannot write the output to " + folder + ": " + cause.getMessage(), cause);
        }
    }
}
