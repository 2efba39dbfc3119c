package dev.polytopic.spark.internal.read;

import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.FastPath;
import dev.polytopic.spark.internal.fetch.RangePartition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import scala.collection.Iterator;

/**
 * The job that decodes a batch into the cache. To save on task overhead, a task takes up to 50 small partitions that
 * prefer the same executor, as long as that leaves four tasks for each core. Sizes come from Kafka's offsets, or else
 * from Spark's estimate. Each partition is cached separately, as {@link RowChunks}.
 *
 * <p>A failed task attempt leaves its finished partitions in the cache, but Spark discards its counts, and its dead
 * letters may be unsent. So a retry decodes a partition again even if it is cached.
 *
 * @param <T> the job's results
 */
public final class FirstPass<T> extends RDD<T> {
    private static final long serialVersionUID = 1;

    /** The cost of starting a partition and its consumer, measured in messages decoded. */
    private static final int WORK_OF_PARTITION = 10_000;

    /** More than one, since a partition's size says little of how long it takes. */
    private static final int TASKS_OF_CORE = 4;

    private final RDD<InternalRow> decoded;
    private final RowChunks chunks;
    private final RDD<T> results;

    private FirstPass(RDD<InternalRow> decoded, RowChunks chunks, RDD<T> results) {
        super(results, results.elementClassTag());
        this.decoded = decoded;
        this.chunks = chunks;
        this.results = results;
    }

    /** Wraps a job whose results are computed from each cached partition. */
    public static <T> RDD<T> of(Dataset<Row> frame, RowChunks chunks, RDD<T> results) {
        RDD<T> pass = new FirstPass<>(Catalyst.rows(frame), chunks, results);
        // Planning may wait for Kafka and fail. Inside the fast path, the fallback would wait a second time.
        Partition[] partitions = pass.partitions();
        return FastPath.PARTITION_SIZES.orElse(
                () -> PartitionBundles.bundle(pass, bundlesOf(frame, partitions)), () -> pass);
    }

    @Override
    public Partition[] getPartitions() {
        return results.partitions();
    }

    @Override
    public Iterator<T> compute(Partition partition, TaskContext task) {
        List<T> all = new ArrayList<>();
        int before = chunks.partitions();
        results.iterator(partition, task).foreach(all::add);
        if (chunks.partitions() == before) {
            decoded.iterator(partition, task).foreach(row -> row);
        }
        return Catalyst.iteratorOf(all);
    }

    /** Bundles only partitions that prefer the same executor, since a stream's consumers are cached there. */
    private static List<List<Integer>> bundlesOf(Dataset<Row> frame, Partition[] partitions) {
        RDD<InternalRow> rows = Catalyst.rows(frame);
        long usual = (long) Math.min(PartitionBundles.MAX_WORK, estimatedRows(frame) / Math.max(1, partitions.length));
        Map<Object, Map<Integer, Long>> byLocation = new LinkedHashMap<>();
        for (Partition partition : partitions) {
            long messages = Catalyst.inputOf(partition) instanceof RangePartition range
                    ? range.size().orElse(usual)
                    : usual;
            byLocation
                    .computeIfAbsent(Catalyst.locationsOf(rows, partition), first -> new LinkedHashMap<>())
                    .put(partition.index(), messages + WORK_OF_PARTITION);
        }
        return PartitionBundles.of(
                byLocation.values(), TASKS_OF_CORE * rows.context().defaultParallelism());
    }

    /** Spark assumes that a source of unknown size is huge, so its partitions are not bundled. */
    private static double estimatedRows(Dataset<Row> frame) {
        return frame.queryExecution().optimizedPlan().stats().sizeInBytes().doubleValue()
                / frame.schema().defaultSize();
    }
}
