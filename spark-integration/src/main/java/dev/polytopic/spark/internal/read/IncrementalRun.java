package dev.polytopic.spark.internal.read;

import static java.util.Objects.requireNonNull;

import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.OffsetRange;
import dev.polytopic.spark.internal.fetch.Fetch;
import dev.polytopic.spark.internal.fetch.OffsetBounds;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.offsets.LostRange;
import dev.polytopic.spark.offsets.OffsetStore;
import dev.polytopic.spark.offsets.OffsetStoreException;
import dev.polytopic.spark.offsets.Offsets;
import dev.polytopic.spark.offsets.RunReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/** One run of an incremental read: from the stored offsets to the present ends, the user's work, then the commit. */
public final class IncrementalRun {
    private final KafkaSource source;
    private final OffsetStore store;
    private final Offsets stored;
    private final Fetch fetch;
    private final Map<TopicPartition, Long> starts = new HashMap<>();
    private final Map<TopicPartition, Long> ends = new HashMap<>();
    private final List<LostRange> lost = new ArrayList<>();
    private final long backlog;

    /** Plans a run of at most {@code maxRecords} offsets. */
    public IncrementalRun(KafkaSource source, OffsetStore store, long maxRecords) {
        this.source = source;
        this.store = store;
        ReadSettings settings = source.boundModel().settings();
        // Load before looking up the end offsets, so that another run's commit can never be ahead of them.
        stored = store.load();
        fetch = Fetch.open(settings);
        OffsetBounds bounds = fetch.bounds();
        Map<TopicPartition, Long> firstStarts = stored.topics().isEmpty() ? bounds.starts() : Map.of();
        bounds.ends().forEach((partition, end) -> {
            long start = firstStarts.containsKey(partition)
                    ? firstStarts.get(partition)
                    : resume(partition, bounds, settings);
            starts.put(partition, start);
            ends.put(partition, Math.max(start, end));
        });
        lost.sort(Comparator.comparing(LostRange::topic).thenComparing(LostRange::partition));
        if (!lost.isEmpty() && settings.failsOnDataLoss()) {
            throw new OffsetStoreException(lost.stream()
                    .map(LostRange::toString)
                    .collect(Collectors.joining(
                            "; ",
                            "messages were lost since the last run: ",
                            ". To skip them, set failOnDataLoss to false")));
        }
        backlog = cap(maxRecords);
    }

    /** Reads the records, gives them to a user's work, and commits if that returns having read them all. */
    public RunReport run(Consumer<Decoded> work) {
        return runWithOwnCommit((records, advance) -> {
            ReadTracker tracker = ReadTracker.register(source.spark());
            work.accept(records.trackedBy(tracker::track));
            List<String> unread = tracker.unread(source.boundModel(), records.tally());
            if (!unread.isEmpty()) {
                throw new IllegalStateException(
                        "nothing is committed, since the work left messages unread: " + String.join(", ", unread)
                                + ". A DataFrame is lazy: run an action on all of each topic's table, or narrow the reader with only(...)");
            }
            advance.commit();
        });
    }

    /** Reads the records, for work that commits the offsets together with its rows. */
    public RunReport runWithOwnCommit(BiConsumer<CachedRecords, Advance> work) {
        Map<TopicPartition, OffsetRange> ranges = OffsetRange.between(starts, ends);
        Map<Advance.Partition, OffsetRange> filled = new HashMap<>();
        ranges.forEach((partition, range) -> {
            if (range.from() < range.until()) {
                filled.put(
                        new Advance.Partition(partition.topic(), idOf(partition.topic()), partition.partition()),
                        range);
            }
        });
        CachedRecords records = source.batch(fetch.exactly(ranges)).cache();
        try {
            work.accept(records, new Advance(store, stored, next(), filled));
            return new RunReport(records.counts(), backlog, List.copyOf(lost));
        } finally {
            records.unpersist();
        }
    }

    private long resume(TopicPartition partition, OffsetBounds bounds, ReadSettings settings) {
        long earliest = bounds.earliest(partition);
        Offsets.Topic topic = stored.topics().get(partition.topic());
        boolean known = topic != null && topic.partitions().containsKey(partition.partition());
        if (topic == null
                || (!known
                        && (isReplaced(partition.topic()) || settings.options().has(OptionTable.ASSIGN)))) {
            return earliest;
        }
        // A partition that was added since the last run began at 0.
        long offset = topic.partitions().getOrDefault(partition.partition(), 0L);
        if (isReplaced(partition.topic()) || bounds.isPastEnd(partition, offset)) {
            lost.add(new LostRange(partition.topic(), partition.partition(), offset, OptionalLong.empty()));
            return earliest;
        }
        if (offset < earliest) {
            lost.add(new LostRange(partition.topic(), partition.partition(), offset, OptionalLong.of(earliest)));
        }
        return Math.max(offset, earliest);
    }

    /** Splits the cap evenly, giving what short partitions do not use to the longer ones. Returns the backlog. */
    private long cap(long maxRecords) {
        Map<TopicPartition, Long> sizes = new HashMap<>();
        ends.forEach((partition, end) -> sizes.put(partition, end - requireNonNull(starts.get(partition))));
        long budget = maxRecords;
        long leftOver = 0;
        int waiting = sizes.size();
        for (Map.Entry<TopicPartition, Long> size :
                sizes.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList()) {
            long share = Math.min(size.getValue(), budget / waiting--);
            ends.merge(size.getKey(), share - size.getValue(), Long::sum);
            budget -= share;
            leftOver += size.getValue() - share;
        }
        return leftOver;
    }

    /** Keeps what is stored of topics and partitions that this run did not read. */
    private Offsets next() {
        Map<String, Map<Integer, Long>> positions = new HashMap<>();
        ends.forEach((partition, end) -> positions
                .computeIfAbsent(partition.topic(), this::storedPositions)
                .put(partition.partition(), end));
        Map<String, Offsets.Topic> topics = new HashMap<>(stored.topics());
        positions.forEach((topic, partitions) -> topics.put(topic, new Offsets.Topic(idOf(topic), partitions)));
        return new Offsets(topics);
    }

    private Map<Integer, Long> storedPositions(String topic) {
        Offsets.Topic before = stored.topics().get(topic);
        return before == null || isReplaced(topic) ? new HashMap<>() : new HashMap<>(before.partitions());
    }

    private boolean isReplaced(String topic) {
        String before = requireNonNull(stored.topics().get(topic)).id();
        return !before.isEmpty() && !idOf(topic).isEmpty() && !before.equals(idOf(topic));
    }

    private String idOf(String topic) {
        return Cluster.idOf(requireNonNull(fetch.subscription().topics().get(topic)));
    }
}
