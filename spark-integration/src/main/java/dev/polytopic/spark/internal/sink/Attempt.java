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
 * One run's attempt to add a batch to a folder, as its files under {@code _polytopic} show it. An attempt that is
 * committed or discarded leaves none.
 *
 * @param reader the reader's own folder
 * @param id the digest of the batch's start, {@code _}, and a name of the attempt's own
 * @param state how far it has come
 * @param ranges its messages; none unless it is an incremental run's, and none up to release 0.2.0
 */
record Attempt(Path reader, String id, State state, Map<Partition, OffsetRange> ranges) {
    static final String ID = "[-0-9a-f]{36}_[-0-9a-f]{36}";
    static final String JOURNAL = "journal";

    private static final String VERSION = "version 2\n";

    enum State {
        /** Its files are being written aside, next to its {@link #stagedEntry}. No table has any of them. */
        STAGED,
        /** Its mark has become its {@link #journalEntry} in the journal. The tables may have none, some or all of its files. */
        MOVING
    }

    /** Folders and entries are named by these digests, so what is digested may never change. */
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

    /** No topic can have this name. */
    Path stagedEntry() {
        return new Path(staging(), "~begun");
    }

    Path journalEntry() {
        return new Path(new Path(reader, JOURNAL), id);
    }

    /** What its mark or entry holds: a line for each range, after the version. Without ranges it is empty, as in version 1. */
    byte[] content() {
        String lines = ranges.entrySet().stream()
                .map(range -> range.getKey().topic() + "," + range.getKey().topicId() + ","
                        + range.getKey().number() + "," + range.getValue().from() + ","
                        + range.getValue().until() + "\n")
                .collect(Collectors.joining());
        return (lines.isEmpty() ? "" : VERSION + lines).getBytes(UTF_8);
    }

    /** This attempt with the ranges that its mark or entry holds. */
    Attempt withContent(byte[] content) throws IOException {
        String text = new String(content, UTF_8);
        List<String> lines = text.lines().skip(1).toList();
        if (!text.startsWith(VERSION)
                || !text.endsWith("\n")
                || !lines.stream().allMatch(line -> line.matches("[^,]+,[^,]*,\\d{1,9}(,\\d{1,18}){2}"))) {
            // A mark may be half written. An entry is whole, since it comes by a rename.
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
