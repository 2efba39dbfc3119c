package dev.polytopic.spark.internal.table;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.polytopic.internal.change.Operation;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.change.Change;
import dev.polytopic.spark.internal.decode.TopicFormats;
import dev.polytopic.validation.ValidationException;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;

/**
 * Implements {@code view=latest}: Spark shuffles and sorts the messages by key, spilling if needed, and one pass keeps
 * each key's last. The result is a frame over an RDD, so that Spark cannot push a filter or a limit below the fold.
 */
public final class LatestMessages {
    private static final String BUCKET = "__polytopic_bucket";

    /** Spark hashes buckets to tasks, so there must be many for the tasks to be even. */
    private static final int BUCKETS_PER_TASK = 32;

    private LatestMessages() {}

    /**
     * Those of one table's decoded rows that are current. Nothing is read yet.
     *
     * @throws ValidationException if the rows are a stream, or do not say in which order they were written
     */
    public static Dataset<Row> of(Dataset<Row> decoded, TopicFormats formats, Mode mode) {
        if (decoded.isStreaming()) {
            throw notForStreams();
        }
        SparkSession spark = decoded.sparkSession();
        SortedMessage.Ordinals ordinals = SortedMessage.Ordinals.of(decoded.schema(), formats);
        RDD<InternalRow> rows = Catalyst.rows(decoded);
        int tasks = Math.max(1, rows.getNumPartitions());

        // Adaptive execution would run the shuffle as soon as it is planned, even for an EXPLAIN.
        SparkSession unadaptive = spark.newSession();
        unadaptive.conf().set("spark.sql.adaptive.enabled", "false");
        Dataset<Row> sorted = sortedByKey(Catalyst.frame(unadaptive, rows, decoded.schema()), formats, tasks);
        RDD<InternalRow> current = Catalyst.rows(sorted)
                .toJavaRDD()
                .mapPartitions(messages -> new CurrentRows(messages, ordinals, mode))
                .rdd();
        return Catalyst.frame(spark, current, decoded.schema());
    }

    /** The error for a stream or an incremental read, which sees only part of the topic. */
    public static ValidationException notForStreams() {
        return new ValidationException("view=latest is for a batch that reads a whole topic, since it shows no deletes;"
                + " for a stream or an incremental read, use view=changes or view=messages");
    }

    /** A TRUNCATE affects every key, so each bucket gets a copy, sorted before its first key. */
    private static Dataset<Row> sortedByKey(Dataset<Row> decoded, TopicFormats formats, int tasks) {
        int buckets = tasks * BUCKETS_PER_TASK;
        Column truncates = formats.envelope() == null
                ? lit(false)
                : formats.valueColumn().getField(Change.OP).eqNullSafe(Operation.TRUNCATE.toString());
        String name = SortedMessage.keyColumnOf(formats);
        Column key = col(name);
        Column bucketsOfRow = functions
                .when(truncates, functions.sequence(lit(0L), lit(buckets - 1L)))
                .otherwise(functions.array(functions.pmod(functions.xxhash64(key), lit(buckets))));
        return decoded.withColumn(name, functions.when(functions.not(truncates), key))
                .withColumn(BUCKET, functions.explode(bucketsOfRow))
                .repartition(tasks, col(BUCKET))
                .sortWithinPartitions(col(BUCKET), col("topic"), key, col("partition"), col("offset"));
    }
}
