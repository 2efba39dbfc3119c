package dev.polytopic.spark.internal.sink;

import static dev.polytopic.spark.internal.sink.Attempt.State.MOVING;
import static dev.polytopic.spark.internal.sink.Attempt.State.STAGED;

import dev.polytopic.spark.internal.hadoop.FileLocks;
import dev.polytopic.spark.internal.hadoop.LocalFiles;
import dev.polytopic.spark.internal.read.Advance;
import dev.polytopic.spark.offsets.OffsetStoreException;
import dev.polytopic.spark.offsets.Offsets;
import dev.polytopic.validation.ValidationException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Adds one batch to a folder of tables, so that each message is there once.
 *
 * <p>Many files and a reader's place cannot change in one step. So an {@link Attempt} is first <i>staged</i>, then
 * <i>moving</i>, and <i>committed</i> once the place is stored. If its run dies on the way, a later run reads the same
 * messages, and <i>discards</i> the attempt before it moves its own files in. The architecture page has the diagram.
 */
public final class Journal {
    private static final String WORK = "_polytopic";

    private final Path folder;
    private final FileSystem files;
    private final String extension;
    private final List<String> topics;
    private final List<String> tables;
    private final Origin origin;
    private final @Nullable Advance advance;
    private final Attempt own;

    /** Writes nothing yet. */
    public Journal(String path, String extension, List<String> topics, Origin origin) {
        if (topics.contains(TableSink.ERRORS) || topics.contains(WORK)) {
            throw new ValidationException("a folder of tables keeps the names " + TableSink.ERRORS + " and " + WORK
                    + " for itself; leave that topic out");
        }
        this.folder = new Path(path);
        this.extension = extension;
        this.topics = topics;
        this.origin = origin;
        tables = Stream.concat(topics.stream(), Stream.of(TableSink.ERRORS)).toList();
        advance = origin instanceof Origin.Incremental incremental ? incremental.advance() : null;
        own = new Attempt(
                readerNamed(Attempt.digest(origin.reader())),
                Attempt.digest(origin.start()) + "_" + UUID.randomUUID(),
                STAGED,
                advance == null ? Map.of() : advance.ranges());
        try {
            files = FileLocks.fileSystemOf(folder);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Refuses a plain read whose tables hold files, but for those of a plain read that died. */
    public void refuseFilledTables() {
        if (origin instanceof Origin.Plain) {
            List<String> leftOver =
                    othersOf(own.reader()).stream().map(Attempt::filePrefix).toList();
            Set<String> present = presentTables();
            for (String table : tables) {
                if (present.contains(table)
                        && list(new Path(folder, table), "part-").stream()
                                .anyMatch(file -> leftOver.stream().noneMatch(file.getName()::startsWith))) {
                    throw new ValidationException(
                            new Path(folder, table)
                                    + " already holds files, so messages would be written twice; name another folder, or read incrementally from the start");
                }
            }
        }
    }

    /** Fits the settings of those who write the files to the folder's file system. */
    void tune(Configuration settings) {
        LocalFiles.useInsteadOf(files, settings);
    }

    /** Makes the attempt staged, and gives the folder for its files. */
    public String stage() {
        try (OutputStream out = files.create(own.stagedEntry())) {
            out.write(own.content());
        } catch (IOException e) {
            throw failure(e);
        }
        return files.makeQualified(own.staging()).toString();
    }

    /** Takes the attempt from staged to committed, with these files of each table. Others, such as a failed task's, are deleted. */
    public void commit(Map<String, List<String>> staged) {
        // Each run stages before it looks. So of two with the same messages, one sees the other and takes its lock too.
        Set<Path> readers = new TreeSet<>(List.of(own.reader()));
        if (advance != null) {
            list(new Path(folder, WORK), "").stream()
                    .flatMap(reader -> othersOf(readerNamed(reader.getName())).stream())
                    .filter(other -> isRepeated(other) || isOutdated(other))
                    .forEach(other -> readers.add(other.reader()));
        }
        List<Path> locks =
                readers.stream().map(reader -> new Path(reader, "lock")).toList();
        try {
            FileLocks.whileHolding(files, locks, lock -> {
                List<Attempt> others = readers.stream()
                        .flatMap(reader -> othersOf(reader).stream())
                        .toList();
                refuseIfStale(others);
                for (Attempt other : others) {
                    lock.check();
                    cleanUp(other);
                }
                move(staged);
                lock.check();
                commitOffsets();
            });
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Takes the attempt from staged to discarded. */
    void abort() {
        try {
            discardStaged(own);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Discards this attempt if the folder or the reader's place is no longer what its run began with. */
    private void refuseIfStale(List<Attempt> others) throws IOException {
        try {
            refuseFilledTables();
            if (advance != null && !advance.store().load().equals(advance.stored())) {
                throw overtaken("committed to " + advance.store());
            }
            if (!files.exists(own.stagedEntry())) {
                throw overtaken("wrote to " + folder);
            }
            others.stream().filter(this::isRepeated).forEach(this::refuseFewerMessages);
        } catch (OffsetStoreException | ValidationException refused) {
            discardStaged(own);
            throw refused;
        }
    }

    /** Refuses to discard an attempt if nothing would bring some of its messages back. */
    private void refuseFewerMessages(Attempt earlier) {
        Set<String> leftOut = new TreeSet<>(presentTables());
        leftOut.removeIf(
                table -> tables.contains(table) || filesOf(earlier, table).isEmpty());
        // A checkpoint passes a micro-batch for all topics at once.
        if (origin instanceof Origin.MicroBatch && !leftOut.isEmpty()) {
            String table = leftOut.iterator().next();
            throw new ValidationException("the stream was cut short in a batch that has messages of " + table
                    + ", which it no longer reads. Run it once more with that topic, or give them up by deleting "
                    + new Path(folder, table) + "/" + earlier.filePrefix() + "*");
        }
        if (advance != null
                && mayBeCommitted(earlier)
                && (!leftOut.isEmpty() || earlier.hasRange(advance::leavesOut))) {
            throw new ValidationException("a run with other offset state was cut short, and this one leaves out some"
                    + " of its messages. Run once with that state by the same name, or read all of that run's topics"
                    + " from where it began. Or keep its files as they are, by deleting " + earlier.journalEntry());
        }
    }

    /** Whether it may have had another store. Its name or its start tells, but it takes both while nothing is stored. */
    private boolean mayBeCommitted(Attempt other) {
        boolean hasName = other.reader().equals(own.reader());
        boolean hasStart = other.startsAt(origin.start());
        boolean hadThisStore = origin.start().isEmpty() ? hasName && hasStart : hasName || hasStart;
        boolean isPlain = other.reader().equals(readerNamed(Attempt.digest("")));
        return other.state() == MOVING && !hadThisStore && !isPlain;
    }

    /** Whether this batch takes the place of another attempt, which this reader has never committed. */
    private boolean isRepeated(Attempt other) {
        if (!other.ranges().isEmpty() && advance != null) {
            // One stored offset past its start shows a commit, whatever was rewound. So a run that skips it repeats it.
            Predicate<Offsets> passes = stored -> other.hasRange((key, range) -> key.offsetIn(stored) > range.from());
            boolean isSkipped = other.reader().equals(own.reader()) && passes.test(advance.next());
            return !passes.test(advance.stored()) && (isSkipped || other.hasRange(advance::reads));
        }
        if (other.reader().equals(own.reader())) {
            return other.startsAt(origin.start());
        }
        if (advance == null) {
            return false;
        }
        // It is a plain read's or an older release's. Stored offsets hold their topics' ids, and so tell the reader.
        if (!other.startsAt("")) {
            return other.startsAt(origin.start());
        }
        // But all readers start without any, so only its files can tell: are they of a topic that is new to this
        // reader?
        Set<String> known = advance.stored().topics().keySet();
        Stream<String> unread = known.isEmpty()
                ? topics.stream()
                : advance.ranges().keySet().stream()
                        .map(Advance.Partition::topic)
                        .filter(topic -> !known.contains(topic));
        return other.state() == MOVING
                && unread.anyMatch(table -> !filesOf(other, table).isEmpty());
    }

    /** Whether another attempt is of no more use: it was committed, or it is staged and never can be. */
    private boolean isOutdated(Attempt other) {
        boolean isOfThisReader = other.reader().equals(own.reader());
        if (isOfThisReader && other.state() == STAGED && other.startsAt(origin.start())) {
            return true;
        }
        return other.ranges().isEmpty()
                ? isOfThisReader && other.state() == MOVING
                : advance != null && !other.hasRange((key, range) -> key.offsetIn(advance.stored()) < range.until());
    }

    /** Discards an attempt that this one repeats, and forgets one that is outdated. Any other waits for a run of its topics. */
    private void cleanUp(Attempt other) throws IOException {
        boolean isRepeated = isRepeated(other);
        if (!isRepeated && !isOutdated(other)) {
            return;
        }
        // First, so that a run that has only stood still has no files left to move in.
        discardStaged(other);
        if (other.state() == MOVING) {
            if (isRepeated) {
                discardMoved(other);
            }
            files.delete(other.journalEntry(), false);
        }
    }

    /** The mark goes first. A run that is still alive then finds it gone, and never moves in a remnant. */
    private void discardStaged(Attempt attempt) throws IOException {
        files.delete(attempt.stagedEntry(), false);
        files.delete(attempt.staging(), true);
    }

    /** From every table, also those that this run does not read, since the place has moved for none of them. */
    private void discardMoved(Attempt other) throws IOException {
        // The bad messages go first: after a kill in between, it may take a topic's files to know the attempt again.
        for (String table : Stream.concat(Stream.of(TableSink.ERRORS), presentTables().stream())
                .toList()) {
            for (Path file : filesOf(other, table)) {
                files.delete(file, false);
            }
        }
    }

    /** Makes the attempt moving, and then moves its files into their tables. */
    private void move(Map<String, List<String>> staged) throws IOException {
        files.mkdirs(own.journalEntry().getParent());
        FileLocks.rename(files, own.stagedEntry(), own.journalEntry());
        Set<String> present = presentTables();
        for (String table : tables) {
            if (!present.contains(table)) {
                files.mkdirs(new Path(folder, table));
            }
            int number = 0;
            for (String file : staged.getOrDefault(table, List.of())) {
                String name = String.format(Locale.ROOT, "%s-%05d.%s", own.filePrefix(), number++, extension);
                FileLocks.rename(files, new Path(file), new Path(new Path(folder, table), name));
            }
        }
        files.delete(own.staging(), true);
    }

    /** Makes the attempt committed. A micro-batch stays moving, until the next one shows that Spark has stored its place. */
    private void commitOffsets() throws IOException {
        if (advance != null) {
            advance.commit();
        }
        if (!(origin instanceof Origin.MicroBatch)) {
            files.delete(own.journalEntry(), false);
        }
    }

    /** A reader's attempts but this one. The staged are listed first, so one that starts moving meanwhile is not missed. */
    private List<Attempt> othersOf(Path reader) {
        List<Attempt> others = new ArrayList<>();
        for (Attempt.State state : List.of(STAGED, MOVING)) {
            for (Path path : list(state == STAGED ? reader : new Path(reader, Attempt.JOURNAL), "")) {
                if (path.getName().matches(Attempt.ID) && !path.getName().equals(own.id())) {
                    others.add(withRanges(new Attempt(reader, path.getName(), state, Map.of())));
                }
            }
        }
        return others;
    }

    private Attempt withRanges(Attempt attempt) {
        Path file = attempt.state() == STAGED ? attempt.stagedEntry() : attempt.journalEntry();
        try {
            try (InputStream in = files.open(file)) {
                return attempt.withContent(in.readAllBytes());
            } catch (FileNotFoundException gone) {
                // A local disk says the same of a file that may not be read.
                if (files.exists(file) && attempt.state() == MOVING) {
                    throw gone;
                }
                return attempt;
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private Path readerNamed(String digest) {
        return new Path(new Path(folder, WORK), digest);
    }

    private List<Path> filesOf(Attempt attempt, String table) {
        // What cannot be a topic, such as a disk's lost+found, may not even be readable.
        return table.matches("[\\w.-]+") ? list(new Path(folder, table), attempt.filePrefix()) : List.of();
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
            return Stream.of(files.listStatus(parent, path -> path.getName().startsWith(prefix)))
                    .map(FileStatus::getPath)
                    .toList();
        } catch (FileNotFoundException missing) {
            return List.of();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private static OffsetStoreException overtaken(String deed) {
        return new OffsetStoreException(
                "another run " + deed + " while this one worked, so this one is refused and wrote nothing");
    }

    private UncheckedIOException failure(IOException cause) {
        return new UncheckedIOException("cannot write the output to " + folder + ": " + cause.getMessage(), cause);
    }
}
