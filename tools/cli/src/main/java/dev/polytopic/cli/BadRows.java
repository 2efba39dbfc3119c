package dev.polytopic.cli;

import dev.polytopic.spark.TopicRecords;
import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * How a read's tables mark their bad messages.
 *
 * @param columnName the name of the error column
 * @param mode the reader's mode
 */
record BadRows(String columnName, Mode mode) {
    Column column() {
        return Catalyst.columnNamed(columnName);
    }

    /** A topic's table without its bad messages. */
    Dataset<Row> without(Dataset<Row> table) {
        return table.filter(column().isNull()).drop(columnName);
    }

    /** The bad messages, unless there are none, or the mode drops them. */
    Optional<Dataset<Row>> of(TopicRecords records) {
        boolean any = records.counts().values().stream().mapToLong(Counts::bad).sum() > 0;
        return any && mode == Mode.PERMISSIVE ? Optional.of(records.errors()) : Optional.empty();
    }
}
