package dev.polytopic.spark.internal.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.kafka.internal.OffsetRange;
import dev.polytopic.spark.internal.read.Advance.Partition;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;

/**
 * One run's attempt to add a batch to a folder of tables, as recorded under {@code _polytopic}. Its entry is a small
 * file that lets a later run find and undo the attempt; see {@link Journal}.
 *
 * @param reader the reader's folder under {@code _polytopic}
 * @param id the digest of where the batch starts, then {@code _} and a random UUID
 * @param state how far it has come
 * @param ranges the offsets that it read. Only incremental runs record them, and only after release 0.2.0
 */
record Attempt(Path reader, String id, State state, Map<Partition, OffsetRange> ranges) {
    static final String ID = "[-0-9a-f]{36}_[-0-9a-f]{36}";
    static final String JOURNAL = "journal";

    private static final String VERSION = "version 2\n";

    enum State {
        /** Tasks are writing its files to the staging folder. No table has any of them. */
        STAGED,
        /** Its entry has been renamed into the journal. The tables may have none, some or all of its files. */
        MOVING
    }

    /** Existing folders and entries are named by these digests, so the input and the algorithm must never change. */
    static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
    }

    boolean startsAt(String start) {
        return id.startsWith(digest(start));
    }

    boolean hasRange(BiPredicate<Partition, OffsetRange> condition) {
        return ranges.entrySet().stream().anyMatch(range -> condition.test(range.getKey(), range.getValue()));
    }

    /** How the names of its files in the tables begin. */
    String filePrefix() {
        return "part-" + id.substring(id.indexOf('_') + 1);
    }

    Path staging() {
        return new Path(reader, id);
    }

    /** The entry while the attempt is staged. No topic's name can have a {@code ~}, so nothing collides with it. */
    Path stagedEntry() {
        return new Path(staging(), "~begun");
    }

    Path journalEntry() {
        return new Path(new Path(reader, JOURNAL), id);
    }

    /** The entry's bytes: a version line, then a line for each range. Without ranges it is empty, as in version 1. */
    byte[] content() {
        String lines = ranges.entrySet().stream()
                .map(range -> range.getKey().topic() + "," + range.getKey().topicId() + ","
                        + range.getKey().number() + "," + range.getValue().from() + ","
                        + range.getValue().until() + "\n")
                .collect(Collectors.joining());
        return (lines.isEmpty() ? "" : VERSION + lines).getBytes(UTF_8);
    }

    /** This attempt with the ranges that its entry lists. */
    Attempt withContent(byte[] content) throws IOException {
        String text = new String(content, UTF_8);
        List<String> lines = text.lines().skip(1).toList();
        if (!text.startsWith(VERSION)
                || !text.endsWith("\n")
                || !lines.stream().allMatch(line -> line.matches("[^,]+,[^,]*,\\d{1,9}(,\\d{1,18}){2}"))) {
            // A crash can leave a staged entry half written. One in the journal is complete, since it got there by a
            // rename.
            if (text.isEmpty() || state == State.STAGED) {
                return this;
            }
            throw new IOException("the journal's entry " + journalEntry() + " is damaged, or from a newer release."
                    + " Upgrade Polytopic. Or delete the entry, and also the files " + filePrefix()
                    + "* unless their run has stored its offsets");
        }
        Map<Partition, OffsetRange> found = new HashMap<>();
        for (String line : lines) {
            String[] fields = line.split(",", -1);
            found.put(
                    new Partition(fields[0], fields[1], Integer.parseInt(fields[2])),
                    new OffsetRange(Long.parseLong(fields[3]), Long.parseLong(fields[4])));
        }
        return new Attempt(reader, id, state, found);
    }
}
