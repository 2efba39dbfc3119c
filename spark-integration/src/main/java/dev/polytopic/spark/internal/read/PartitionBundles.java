package dev.polytopic.spark.internal.read;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.spark.Partition;
import org.apache.spark.rdd.CoalescedRDD;
import org.apache.spark.rdd.CoalescedRDDPartition;
import org.apache.spark.rdd.RDD;
import scala.Option;

/** Puts small partitions together, since a task costs as much as thousands of messages. A large one stays alone. */
final class PartitionBundles {
    /** A task does no more work than that of so many messages, unless one partition does. */
    static final long MAX_WORK = 500_000;

    private PartitionBundles() {}

    /**
     * The partitions of each task.
     *
     * @param groups partitions that may share a task, in the order in which they are to be read, each with its work in messages
     * @param tasks how many tasks are wanted at least, if there are partitions for them
     */
    static List<List<Integer>> of(Collection<Map<Integer, Long>> groups, int tasks) {
        long total = groups.stream()
                .flatMap(group -> group.values().stream())
                .mapToLong(Long::longValue)
                .sum();
        long limit = Math.min(MAX_WORK, total / tasks + 1);
        List<List<Integer>> bundles = new ArrayList<>();
        for (Map<Integer, Long> group : groups) {
            long taken = 0;
            for (Map.Entry<Integer, Long> partition : group.entrySet()) {
                if (taken == 0 || taken + partition.getValue() / 2 > limit) {
                    bundles.add(new ArrayList<>());
                    taken = 0;
                }
                bundles.get(bundles.size() - 1).add(partition.getKey());
                taken += partition.getValue();
            }
        }
        return bundles;
    }

    /**
     * The elements of some bundles, and of no other partition. Spark takes a coalescer only if it is Scala's Serializable,
     * which is another type in each Scala version.
     */
    static class Bundled<T> extends CoalescedRDD<T> {
        private static final long serialVersionUID = 1;

        private final transient Partition[] bundled;

        Bundled(RDD<T> rows, List<List<Integer>> bundles) {
            super(rows, Math.max(1, bundles.size()), Option.empty(), rows.elementClassTag());
            bundled = new Partition[bundles.size()];
            Arrays.setAll(
                    bundled,
                    index -> new CoalescedRDDPartition(
                            index,
                            rows,
                            bundles.get(index).stream()
                                    .mapToInt(Integer::intValue)
                                    .toArray(),
                            Option.empty()));
        }

        /** Only the driver asks. */
        @Override
        public Partition[] getPartitions() {
            return bundled;
        }
    }
}
