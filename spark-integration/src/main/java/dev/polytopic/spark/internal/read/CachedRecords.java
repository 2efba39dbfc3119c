package dev.polytopic.spark.internal.read;

import static org.apache.spark.sql.functions.col;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.decode.PartitionCounts;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.table.TableDescription;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;

/** Records that were read and parsed once. A topic's table scans only the partitions that hold that topic. */
public final class CachedRecords implements Decoded {
    /** The cost of opening and closing a topic's file, measured in messages written. */
    private static final int WORK_OF_TOPIC = 500;

    private final SparkSession spark;
    private final StructType schema;
    private final JavaRDD<byte[]> chunks;
    private final RDD<InternalRow> rows;
    private final PartitionCounts tally;
    private final UnaryOperator<Dataset<Row>> tracker;

    /** Runs a frame of decoded rows, and keeps them in memory or on disk. */
    public CachedRecords(Dataset<Row> decoded) {
        spark = decoded.sparkSession();
        schema = decoded.schema();
        RowChunks chunker = new RowChunks();
        int columns = schema.length();
        chunks = Catalyst.rows(decoded).toJavaRDD().mapPartitions(chunker).persist(StorageLevel.MEMORY_AND_DISK());
        rows = chunks.flatMap(chunk -> RowChunks.rowsOf(chunk, columns)).rdd();
        tracker = UnaryOperator.identity();
        try {
            tally = Catalyst.withSettingsInTasks(
                    spark, () -> PartitionCounts.of(rows, schema, counts -> FirstPass.of(decoded, chunker, counts)));
        } catch (Exception e) {
            unpersist();
            throw e;
        }
    }

    private CachedRecords(CachedRecords base, UnaryOperator<Dataset<Row>> tracker) {
        this.spark = base.spark;
        this.schema = base.schema;
        this.chunks = base.chunks;
        this.rows = base.rows;
        this.tally = base.tally;
        this.tracker = tracker;
    }

    /** These records, with every row that an action takes reported to a tracker. */
    public CachedRecords trackedBy(UnaryOperator<Dataset<Row>> readTracker) {
        return new CachedRecords(this, readTracker);
    }

    public SparkSession spark() {
        return spark;
    }

    /** The columns of the rows. */
    public StructType schema() {
        return schema;
    }

    public PartitionCounts tally() {
        return tally;
    }

    /** The indexes in the model of the topics that have messages. */
    public List<Integer> topicsWithMessages() {
        return tally.byTopicIndex().keySet().stream()
                .filter(topicIndex -> topicIndex >= 0)
                .toList();
    }

    /**
     * The partitions that hold some topics, coalesced into a few. Within each, a topic's rows are contiguous.
     *
     * @param order the key of a stable sort, used only if a partition mixes topics
     */
    public Dataset<Row> rowsByTopic(IntPredicate topicIndex, Column order) {
        List<List<Integer>> bundles = PartitionBundles.of(
                List.of(tally.work(topicIndex, WORK_OF_TOPIC)),
                spark.sparkContext().defaultParallelism());
        Dataset<Row> frame = tracker.apply(Catalyst.frame(spark, PartitionBundles.bundle(rows, bundles), schema));
        return tally.mixesTopics() ? frame.sortWithinPartitions(order, functions.monotonically_increasing_id()) : frame;
    }

    /** Frees the rows. */
    public void unpersist() {
        chunks.unpersist(false);
    }

    @Override
    public Dataset<Row> rows(String table) {
        return tracker.apply(Catalyst.frame(spark, rows, tally.partitions(topicIndex -> true), schema));
    }

    @Override
    public Dataset<Row> badRows(String table) {
        return tracker.apply(Catalyst.frame(spark, rows, tally.partitions(topicIndex -> true), schema)
                .filter(RecordDecoder.isBad()));
    }

    @Override
    public Dataset<Row> frameOf(TableDescription table) {
        return table.frameOf(rowsOf(table));
    }

    /** The decoded rows of a table's topics. Those of other topics never reach the tracker, so they count as unread. */
    public Dataset<Row> rowsOf(TableDescription table) {
        int topic = table.topic();
        Set<Integer> partitions = tally.partitions(topicIndex -> topicIndex == topic);
        Dataset<Row> frame = Catalyst.frame(spark, rows, partitions, schema);
        // A Kafka partition holds one topic and needs no filter. Without one, Spark can reuse the generated code for
        // all topics of one schema.
        boolean alone = Collections.disjoint(partitions, tally.partitions(topicIndex -> topicIndex != topic));
        return tracker.apply(table.id()
                .recordsAmong(
                        alone ? frame : frame.filter(col(RecordDecoder.INDEX).equalTo(topic))));
    }

    @Override
    public Map<String, Counts> counts() {
        return tally.byTopic();
    }

    @Override
    public CachedRecords cache() {
        return this;
    }
}
