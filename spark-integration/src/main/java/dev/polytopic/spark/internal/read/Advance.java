package dev.polytopic.spark.internal.read;

import dev.polytopic.kafka.internal.OffsetRange;
import dev.polytopic.spark.offsets.OffsetStore;
import dev.polytopic.spark.offsets.Offsets;
import java.util.Map;

/**
 * The step that one incremental run takes.
 *
 * @param store keeps the reader's place
 * @param stored what it held when the run began
 * @param next what it is to hold afterwards
 * @param ranges what the run reads, of the partitions that have something new
 */
public record Advance(OffsetStore store, Offsets stored, Offsets next, Map<Partition, OffsetRange> ranges) {
    /** The topic's id tells a partition from its namesake on another cluster, or in a topic that was made again. */
    public record Partition(String topic, String topicId, int number) {
        /** Its offset among some, or -1. Kafka's tool for resetting a group's offsets drops their topic's id. */
        public long offsetIn(Offsets offsets) {
            Offsets.Topic found = offsets.topics().get(topic);
            return found != null && (found.id().isEmpty() || found.id().equals(topicId))
                    ? found.partitions().getOrDefault(number, -1L)
                    : -1;
        }
    }

    /** Whether this run reads any of some messages. */
    public boolean reads(Partition partition, OffsetRange messages) {
        OffsetRange own = ranges.get(partition);
        return own != null && own.from() < messages.until() && messages.from() < own.until();
    }

    /** Whether this run lacks their partition or starts past the first of them. */
    public boolean leavesOut(Partition partition, OffsetRange messages) {
        long start = ranges.containsKey(partition) ? ranges.get(partition).from() : partition.offsetIn(next);
        return start < 0 || start > messages.from();
    }

    /** Stores the new place. */
    public void commit() {
        store.commit(stored, next);
    }
}
