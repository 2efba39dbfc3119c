package dev.polytopic.spark.internal.decode;

import dev.polytopic.spark.errors.Counts;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import org.apache.kafka.common.TopicPartition;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.CollectionAccumulator;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/**
 * Collects what the successful tasks of a table's scans have read. It supplies the counts in a stream's progress, and
 * keeps a second action from sending the same dead letters again. Spark discards what a failed task reported.
 */
public final class ScanLog implements Serializable {
    private static final long serialVersionUID = 1;
    private static final String BY_TOPIC = "countsByTopic";

    private final CollectionAccumulator<Entry> entries;
    private ArrayList<Entry> withLetters = new ArrayList<>();

    /**
     * One task's part.
     *
     * @param partition what it read
     * @param from the offset at which it started
     * @param counts what it found
     * @param letters the offsets of the dead letters that it sent
     */
    public record Entry(TopicPartition partition, long from, Counts counts, Roaring64NavigableMap letters)
            implements Serializable {}

    /** An empty log, registered with the session's driver. */
    public ScanLog(SparkSession spark) {
        entries = spark.sparkContext().collectionAccumulator();
    }

    /** For a task to call at its end. */
    public void add(Entry entry) {
        entries.add(entry);
    }

    /** The offsets of the dead letters that had been sent when this task's stage began. */
    public Roaring64NavigableMap lettersSentFrom(TopicPartition partition) {
        Roaring64NavigableMap sent = new Roaring64NavigableMap();
        withLetters.stream()
                .filter(entry -> entry.partition().equals(partition))
                .forEach(entry -> sent.or(entry.letters()));
        return sent;
    }

    /** The counts since {@link #takeProgress} was last called. Messages that several actions read count once. */
    public Map<String, Counts> counts() {
        Map<List<?>, Entry> longest = new HashMap<>();
        entries.value()
                .forEach(entry -> longest.merge(
                        List.of(entry.partition(), entry.from()),
                        entry,
                        BinaryOperator.maxBy(
                                Comparator.comparing(scan -> scan.counts().total()))));
        Map<String, Counts> byTopic = new TreeMap<>();
        longest.values().forEach(entry -> byTopic.merge(entry.partition().topic(), entry.counts(), Counts::plus));
        return byTopic;
    }

    /** The counts since the last call, for a stream's progress. */
    public Map<String, String> takeProgress() {
        Map<String, Counts> byTopic = counts();
        entries.reset();
        Counts all = byTopic.values().stream().reduce(Counts.NONE, Counts::plus);
        return Map.of(
                "good",
                Long.toString(all.good()),
                "tombstones",
                Long.toString(all.tombstones()),
                "bad",
                Long.toString(all.bad()),
                BY_TOPIC,
                CountsJson.write(byTopic));
    }

    /** The counts among a source's metrics; none if the source is not ours. */
    static Map<String, Counts> countsIn(Map<String, String> metrics) {
        return CountsJson.read(metrics.getOrDefault(BY_TOPIC, "{}"));
    }

    /** Spark serializes the scan again for each stage, even of a rerun plan, so each sees the current log. */
    private synchronized void writeObject(ObjectOutputStream out) throws IOException {
        withLetters = new ArrayList<>(entries.value());
        withLetters.removeIf(entry -> entry.letters().isEmpty());
        out.defaultWriteObject();
    }
}
