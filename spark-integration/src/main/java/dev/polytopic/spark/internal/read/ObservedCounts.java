package dev.polytopic.spark.internal.read;

import dev.polytopic.kafka.internal.monitor.QueryMonitor;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.decode.ProgressCounts;
import dev.polytopic.spark.internal.fetch.SparkMetrics;
import java.util.UUID;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryListener;

/** Feeds a query's monitor from its progress. The Java reader's source cannot count, since decoding comes later. */
@SuppressWarnings("serial") // Spark 4's listeners are serializable for Spark Connect, which never sees this one.
final class ObservedCounts extends StreamingQueryListener {
    private final SparkSession spark;
    private final UUID run;
    private final QueryMonitor monitor;

    private ObservedCounts(SparkSession spark, UUID run, QueryMonitor monitor) {
        this.spark = spark;
        this.run = run;
        this.monitor = monitor;
    }

    /** Follows the query that this thread runs, until it ends. */
    static void follow(SparkSession spark) {
        String id = spark.sparkContext().getLocalProperty(Catalyst.QUERY_ID);
        StreamingQuery query = id == null ? null : spark.streams().get(id);
        if (query != null && SparkMetrics.ofThisQuery().countAbove()) {
            spark.streams().addListener(new ObservedCounts(spark, query.runId(), SparkMetrics.ofThisQuery()));
        }
    }

    @Override
    public void onQueryStarted(QueryStartedEvent event) {}

    @Override
    public void onQueryProgress(QueryProgressEvent event) {
        if (event.progress().runId().equals(run)) {
            SparkMetrics.count(monitor, ProgressCounts.in(event.progress()));
        }
    }

    @Override
    public void onQueryTerminated(QueryTerminatedEvent event) {
        if (event.runId().equals(run)) {
            spark.streams().removeListener(this);
        }
    }
}
