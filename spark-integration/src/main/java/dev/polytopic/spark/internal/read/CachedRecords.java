package dev.polytopic.spark.internal.read;

import static org.apache.spark.sql.functions.col;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Records that were read and parsed once. A topic's table scans only the partitions that hold that topic. */
public final class CachedRecords implements Decoded {
    private final SparkSession spark;
    private final StructType schema;
    private final RDD<InternalRow> rows;
    private final Tally tally;
    private final @Nullable ReadTracker tracker;

    /** Runs a frame of decoded rows, and keeps them in memory or on disk. */
    public CachedRecords(Dataset<Row> decoded) {
        spark = decoded.sparkSession();
        schema = decoded.schema();
        rows = Catalyst.rows(decoded)
                .toJavaRDD()
                .map(InternalRow::copy)
                .persist(StorageLevel.MEMORY_AND_DISK())
                .rdd();
        tracker = null;
        try {
            tally = Tally.of(rows, schema);
        } catch (Exception e) {
            unpersist();
            throw e;
        }
    }

    private CachedRecords(CachedRecords base, ReadTracker tracker) {
        this.spark = base.spark;
        this.schema = base.schema;
        this.rows = base.rows;
        this.tally = base.tally;
        this.tracker = tracker;
    }

    /** These records, with every row that an action takes reported to a tracker. */
    CachedRecords trackedBy(ReadTracker readTracker) {
        return new CachedRecords(this, readTracker);
    }

    Tally tally() {
        return tally;
    }

    /** The places in the model of the topics that have messages. */
    public List<Integer> topicsWithMessages() {
        return tally.byPlace().keySet().stream().filter(place -> place >= 0).toList();
    }

    /** Frees the rows. */
    public void unpersist() {
        rows.unpersist(false);
    }

    @Override
    public Dataset<Row> rows(String table) {
        return tracked(Catalyst.frame(spark, rows, tally.partitions(place -> true), schema));
    }

    @Override
    public Dataset<Row> badRows(String table) {
        return tracked(Catalyst.frame(spark, rows, tally.partitions(place -> true), schema)
                .filter(RecordDecoder.isBad()));
    }

    @Override
    public Dataset<Row> rowsOf(int topic) {
        Set<Integer> partitions = tally.partitions(place -> place == topic);
        Dataset<Row> frame = Catalyst.frame(spark, rows, partitions, schema);
        // Kafka's partitions need no filter. Without one, Spark compiles a query once for all topics of one schema.
        boolean alone = Collections.disjoint(partitions, tally.partitions(place -> place != topic));
        return tracked(alone ? frame : frame.filter(col(RecordDecoder.INDEX).equalTo(topic)));
    }

    @Override
    public Map<String, Counts> counts() {
        return tally.byTopic();
    }

    @Override
    public CachedRecords cache() {
        return this;
    }

    private Dataset<Row> tracked(Dataset<Row> frame) {
        return tracker == null ? frame : tracker.track(frame);
    }
}
