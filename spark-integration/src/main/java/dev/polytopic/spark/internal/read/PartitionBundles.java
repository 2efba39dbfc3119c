package dev.polytopic.spark.internal.read;

import dev.polytopic.spark.internal.catalyst.Catalyst;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.spark.Partition;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import scala.Option;

/**
 * Packs small partitions into one task, since a task's overhead equals thousands of messages. A large partition keeps
 * its own task. It uses only Spark's public {@link PartitionCoalescer}, and so needs no fallback.
 */
public final class PartitionBundles {
    /** The most messages in a bundle. A single partition may have more. */
    static final long MAX_WORK = 500_000;

    private PartitionBundles() {}

    /**
     * The partitions of each task.
     *
     * @param groups partitions that may share a task, in the order in which they are to be read, each with its work in messages
     * @param tasks how many tasks are wanted at least, if there are partitions for them
     */
    public static List<List<Integer>> of(Collection<Map<Integer, Long>> groups, int tasks) {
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

    /** An RDD with one partition for each bundle. Partitions in no bundle are left out. */
    public static <T> RDD<T> bundle(RDD<T> rows, List<List<Integer>> bundles) {
        return rows.coalesce(Math.max(1, bundles.size()), false, Option.apply(new Coalescer(bundles)), null);
    }

    /**
     * A coalescer must implement Scala's Serializable, which is a different type in 2.12 and 2.13. Spark's
     * {@code Partition} extends the right one in both, and is implemented only for that reason.
     */
    private static final class Coalescer implements PartitionCoalescer, Partition {
        private static final long serialVersionUID = 1;

        /** Only used on the driver. */
        private final transient List<List<Integer>> bundles;

        Coalescer(List<List<Integer>> bundles) {
            this.bundles = bundles;
        }

        @Override
        public PartitionGroup[] coalesce(int most, RDD<?> rows) {
            Partition[] partitions = rows.partitions();
            return bundles.stream()
                    .map(bundle -> {
                        PartitionGroup group = new PartitionGroup(Option.empty());
                        bundle.forEach(index -> Catalyst.append(group.partitions(), partitions[index]));
                        return group;
                    })
                    .toArray(PartitionGroup[]::new);
        }

        @Override
        public int index() {
            return 0;
        }
    }
}
