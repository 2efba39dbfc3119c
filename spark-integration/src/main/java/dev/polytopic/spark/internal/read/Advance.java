package dev.polytopic.spark.internal.read;

import dev.polytopic.kafka.internal.OffsetRange;
import dev.polytopic.spark.offsets.OffsetStore;
import dev.polytopic.spark.offsets.Offsets;
import java.util.Map;

/**
 * How one incremental run moves its reader's offsets forward.
 *
 * @param store where the offsets are kept
 * @param stored the offsets when the run began
 * @param next the offsets to commit
 * @param ranges the offsets to read, for each partition that has new messages
 */
public record Advance(OffsetStore store, Offsets stored, Offsets next, Map<Partition, OffsetRange> ranges) {
    /** Includes the topic's id, because a recreated topic, or one on another cluster, has the same name. */
    public record Partition(String topic, String topicId, int number) {
        /** This partition's offset, or -1. A missing topic id matches, since Kafka's reset tool drops it. */
        public long offsetIn(Offsets offsets) {
            Offsets.Topic found = offsets.topics().get(topic);
            return found != null && (found.id().isEmpty() || found.id().equals(topicId))
                    ? found.partitions().getOrDefault(number, -1L)
                    : -1;
        }
    }

    /** Whether this run's range in a partition overlaps the given one. */
    public boolean reads(Partition partition, OffsetRange messages) {
        OffsetRange own = ranges.get(partition);
        return own != null && own.from() < messages.until() && messages.from() < own.until();
    }

    /** Whether this run would miss some of a range, because it lacks the partition or starts later. */
    public boolean leavesOut(Partition partition, OffsetRange messages) {
        long start = ranges.containsKey(partition) ? ranges.get(partition).from() : partition.offsetIn(next);
        return start < 0 || start > messages.from();
    }

    /** Stores the new offsets. */
    public void commit() {
        store.commit(stored, next);
    }
}
