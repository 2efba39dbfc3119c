package dev.polytopic.spark.internal.catalyst;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.streaming.StreamingQuery;
import scala.runtime.BoxedUnit;

/**
 * Finds the evaluators that read a table in the current thread's streaming query, so that a source can skip topics that
 * none of them uses. Spark keeps that plan private.
 *
 * <p>Overlooking an evaluator would silently lose rows. So the plan is trusted only if it is a resolved streaming
 * query, contains the table, and has an evaluator above every scan of it.
 */
public final class StreamPlan {
    private final Predicate<Object> isTable;
    private final Predicate<Evaluator> isReader;
    private final List<Evaluator> readers = new ArrayList<>();
    private boolean hasScan;
    private boolean hasScanWithoutReader;

    private StreamPlan(Predicate<Object> isTable, Predicate<Evaluator> isReader) {
        this.isTable = isTable;
        this.isReader = isReader;
    }

    /** The evaluators that read a table. Empty means that the query may need every row. */
    public static List<Evaluator> readersOf(
            SparkSession spark, Predicate<Object> isTable, Predicate<Evaluator> isReader) {
        String id = spark.sparkContext().getLocalProperty(Catalyst.QUERY_ID);
        StreamingQuery query = id == null ? null : spark.streams().get(id);
        return query == null
                ? List.of()
                : FastPath.STREAM_PLAN.orElse(
                        () -> readersIn(
                                (LogicalPlan) Catalyst.get(Catalyst.get(query, "streamingQuery"), "analyzedPlan"),
                                isTable,
                                isReader),
                        List::of);
    }

    static List<Evaluator> readersIn(LogicalPlan plan, Predicate<Object> isTable, Predicate<Evaluator> isReader) {
        StreamPlan search = new StreamPlan(isTable, isReader);
        search.visit(plan, false);
        if (!plan.resolved() || !plan.isStreaming() || !search.hasScan) {
            throw new IllegalStateException("the plan does not show the source that is being started");
        }
        return search.hasScanWithoutReader ? List.of() : search.readers;
    }

    private void visit(LogicalPlan node, boolean hasReaderAbove) {
        int before = readers.size();
        Trees.expressions(node)
                .forEach(root -> root.foreach(expression -> {
                    if (expression instanceof Call call && isReader.test(call.evaluator())) {
                        readers.add(call.evaluator());
                    }
                    return BoxedUnit.UNIT;
                }));
        boolean hasReader = hasReaderAbove || readers.size() > before;
        if (Trees.arguments(node).anyMatch(isTable)) {
            hasScan = true;
            hasScanWithoutReader |= !hasReader;
        }
        Trees.children(node).forEach(child -> visit(child, hasReader));
    }
}
