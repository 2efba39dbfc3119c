package dev.polytopic.spark.internal.sink;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.read.BadRows;
import dev.polytopic.spark.internal.read.CachedRecords;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.spark.internal.table.TableColumn;
import dev.polytopic.spark.internal.table.TableDescription;
import dev.polytopic.spark.internal.table.TableId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/**
 * Writes all tables of a batch in one Spark job, because a query for each of many topics is slow.
 *
 * <p>{@code PartitionBundles} packs the small cached partitions into tasks, ordered by topic, and Spark sorts a task's
 * rows if a partition mixes topics. Each {@link TableTask} writes its rows, and the {@link TableSink} commits.
 * {@code view=latest} still takes a shuffle for each topic.
 */
public final class TableJob {
    private final BoundModel boundModel;
    private final CachedRecords records;
    private final SparkSession spark;
    private final boolean keepsErrors;

    /** For records that were decoded with this model. */
    public TableJob(BoundModel boundModel, CachedRecords records) {
        this.boundModel = boundModel;
        this.records = records;
        spark = records.spark();
        keepsErrors = BadRows.of(boundModel.settings()).areKeptAmong(records.counts());
    }

    /** Writes and commits each table that has messages, even if the mode or the view drops them all. */
    public void writeTo(TableSink sink) {
        Map<Integer, TableTask.Table> tables = tables();
        Map<String, StructType> schemas = new LinkedHashMap<>();
        Map<String, List<WriterCommitMessage>> written = new LinkedHashMap<>();
        for (TableTask.Table table : tables.values()) {
            schemas.put(table.name(), table.description().schema());
            written.put(table.name(), new ArrayList<>());
        }
        TableTask task = new TableTask(sink.prepare(schemas), tables, records.schema());
        runOrAbort(task, sink)
                .forEach(result -> requireNonNull(written.get(result.table())).add(result.message()));
        sink.commit(written);
    }

    /** Under a view, bad messages stay in their topic's table. Otherwise that has no column for errors. */
    private Map<Integer, TableTask.Table> tables() {
        List<String> topics = boundModel.topicNames();
        Map<Integer, TableTask.Table> tables = new TreeMap<>();
        for (int topic : records.topicsWithMessages()) {
            TableDescription whole = boundModel.table(topic);
            TableDescription shown = boundModel.settings().hasView() ? whole : whole.without(TableColumn.Part.ERROR);
            tables.put(topic, new TableTask.Table(topics.get(topic), shown));
        }
        if (keepsErrors) {
            tables.put(TableTask.ERRORS, new TableTask.Table(TableSink.ERRORS, boundModel.table(TableId.ERRORS)));
        }
        return tables;
    }

    private List<TableTask.Result> runOrAbort(TableTask task, TableSink sink) {
        try {
            return task.tables().isEmpty()
                    ? List.of()
                    : Catalyst.withSettingsInTasks(
                            spark, () -> rows().mapPartitions(task).collect());
        } catch (Exception failure) {
            // Scala throws the checked SparkException without declaring it, so catching RuntimeException is not enough.
            try {
                sink.abort();
            } catch (RuntimeException second) {
                failure.addSuppressed(second);
            }
            throw failure;
        }
    }

    /** The decoded rows, topic by topic within each partition. */
    private JavaRDD<InternalRow> rows() {
        if (boundModel.settings().view() != View.LATEST) {
            Column table = functions
                    .when(RecordDecoder.isBad().and(functions.lit(keepsErrors)), TableTask.ERRORS)
                    .otherwise(functions.col(RecordDecoder.INDEX));
            return rowsOf(records.rowsByTopic(topicIndex -> topicIndex >= 0 || keepsErrors, table));
        }
        return JavaSparkContext.fromSparkContext(spark.sparkContext())
                .union(records.topicsWithMessages().stream()
                        .map(boundModel::table)
                        .map(table -> rowsOf(table.shownAmong(records.rowsOf(table))))
                        .toArray(TableJob::newArray));
    }

    private static JavaRDD<InternalRow> rowsOf(Dataset<Row> frame) {
        return Catalyst.rows(frame).toJavaRDD();
    }

    @SuppressWarnings("unchecked")
    private static JavaRDD<InternalRow>[] newArray(int size) {
        return (JavaRDD<InternalRow>[]) new JavaRDD<?>[size];
    }
}
