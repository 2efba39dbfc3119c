package dev.polytopic.kafka.internal;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/** Finds the offset for a timestamp, even where the broker wrongly answers that there is none. */
public final class StartingTimes {
    /** The result for a partition with no message at or after its time. */
    public static final long NONE = -1;

    private static final long MISSED = -2;

    private StartingTimes() {}

    /**
     * For each partition, an offset before which all messages are earlier than its time, or {@link #NONE}.
     *
     * <p>We ask with {@code read_uncommitted}, since otherwise the broker hides everything behind an open transaction.
     * The broker also searches only the first segment whose largest timestamp reaches the time. If that message was
     * deleted it finds nothing, whatever later segments hold, and then only the partition's start is safe.
     */
    public static Map<TopicPartition, Long> offsets(Cluster cluster, Map<TopicPartition, Long> millis) {
        Map<TopicPartition, Long> offsets = search(cluster, millis);
        offsets.putAll(cluster.offsets(missedAmong(offsets), OffsetSpec.earliest()));
        return offsets;
    }

    /** The partitions that have messages at or after their time, although the broker's search found none. */
    public static List<TopicPartition> missed(Cluster cluster, Map<TopicPartition, Long> millis) {
        return missedAmong(search(cluster, millis));
    }

    private static Map<TopicPartition, Long> search(Cluster cluster, Map<TopicPartition, Long> millis) {
        if (millis.isEmpty()) {
            return new HashMap<>();
        }
        // Before the search, so that a message that arrives in between is not taken for one that it missed.
        Map<TopicPartition, Long> latestTimes = cluster.latestTimes(millis.keySet());
        Map<TopicPartition, Long> offsets = cluster.uncommittedOffsets(searchesFor(millis));
        offsets.replaceAll((partition, offset) -> offset == NONE
                        && latestTimes.getOrDefault(partition, Long.MIN_VALUE) >= requireNonNull(millis.get(partition))
                ? MISSED
                : offset);
        return offsets;
    }

    private static List<TopicPartition> missedAmong(Map<TopicPartition, Long> offsets) {
        return offsets.entrySet().stream()
                .filter(found -> found.getValue() == MISSED)
                .map(Map.Entry::getKey)
                .toList();
    }

    public static Map<TopicPartition, OffsetSpec> searchesFor(Map<TopicPartition, Long> millis) {
        Map<TopicPartition, OffsetSpec> searches = new HashMap<>();
        millis.forEach((partition, time) -> searches.put(partition, OffsetSpec.forTimestamp(time)));
        return searches;
    }
}
