package dev.polytopic.spark.internal.table;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The last message in each partition, of one key or of the TRUNCATEs. Offsets order only one partition, and a key can
 * be in several after partitions are added, so each of these may be the latest.
 */
final class Candidates {
    private final List<SortedMessage> byPartition = new ArrayList<>(1);

    /** Takes messages in the order of their partitions and offsets. */
    void add(SortedMessage message) {
        int last = byPartition.size() - 1;
        if (last >= 0 && byPartition.get(last).partition == message.partition) {
            byPartition.set(last, message);
        } else {
            byPartition.add(message);
        }
    }

    void clear() {
        byPartition.clear();
    }

    /** Whether one of these came after a message. */
    boolean supersede(SortedMessage message) {
        for (SortedMessage other : byPartition) {
            if (other.orderTo(message) > 0) {
                return true;
            }
        }
        return false;
    }

    /** A message in another partition that is not known to be older than the given one. Two deletes never conflict. */
    @Nullable
    SortedMessage rivalOf(SortedMessage message) {
        for (SortedMessage other : byPartition) {
            if (other.partition != message.partition
                    && other.orderTo(message) >= 0
                    && !(other.deletes() && message.deletes())) {
                return other;
            }
        }
        return null;
    }

    /** The latest, unless it has a {@linkplain #rivalOf rival}; null if there is none. */
    @Nullable
    SortedMessage latest() {
        SortedMessage latest = null;
        for (SortedMessage message : byPartition) {
            latest = latest == null || message.orderTo(latest) > 0 ? message : latest;
        }
        return latest;
    }
}
