package dev.polytopic.spark.internal.read;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.options.ReadSettings;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Decides where a read shows its bad messages.
 *
 * @param columnName the name of the error column
 * @param mode the reader's mode
 * @param stayInTables true for a view, where a bad row is a key's current state and so must stay visible
 */
public record BadRows(String columnName, Mode mode, boolean stayInTables) {
    public static BadRows of(ReadSettings settings) {
        return new BadRows(settings.errorColumn(), settings.mode(), settings.hasView());
    }

    public Column column() {
        return Catalyst.columnNamed(columnName);
    }

    /** A topic's table without its bad messages, unless they stay in it. */
    public Dataset<Row> without(Dataset<Row> table) {
        return stayInTables ? table : table.filter(column().isNull()).drop(columnName);
    }

    /** Whether there are bad messages, and the mode keeps them as rows of their own table. */
    public boolean areKeptAmong(Map<String, Counts> counts) {
        return !stayInTables
                && mode == Mode.PERMISSIVE
                && counts.values().stream().anyMatch(topic -> topic.bad() > 0);
    }
}
