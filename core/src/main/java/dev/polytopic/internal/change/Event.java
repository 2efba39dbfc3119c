package dev.polytopic.internal.change;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one message says about a database table.
 *
 * @param table its name, after those of its database or schema; empty if the message names none
 * @param rows the affected rows. A TRUNCATE has one, without text
 * @param keyNames the columns that identify a row, if the message names them
 * @param isKeyOfRow false if the message's key is known not to identify the row
 */
public record Event(
        String table,
        Operation operation,
        List<Row> rows,
        List<String> keyNames,
        boolean isKeyOfRow,
        @Nullable LogPosition position) {
    /** A control event: a heartbeat, DDL, or any other message that changes no row. */
    public static final Event CONTROL = new Event("", Operation.UPDATE, List.of(), List.of(), false, null);

    /**
     * One row, as JSON.
     *
     * @param path the row's field in the message, for errors
     * @param text the new row, or the deleted one; null if the message has neither
     * @param earlier some columns as they were before an update
     */
    public record Row(
            String path, @Nullable String text, @Nullable String earlier) {}

    static Event truncate(String table, @Nullable LogPosition position) {
        return new Event(table, Operation.TRUNCATE, List.of(new Row("", null, null)), List.of(), false, position);
    }

    static String tableIn(String database, String table) {
        return database.isEmpty() ? table : database + "." + table;
    }

    /** Whether a key is only the table's name, perhaps after another, and so the same for every row. */
    static boolean namesTable(byte @Nullable [] key, String table) {
        return key != null && !table.isEmpty() && ("." + new String(key, UTF_8)).endsWith("." + table);
    }
}
