package dev.polytopic.internal.change;

import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The data records and control records of AWS Database Migration Service. */
public final class Dms implements Dialect {
    private static final Set<String> TRUNCATES = Set.of("truncate-table", "TruncateTable");

    /** Partition key types under which many rows share a key, as they do when the key is the table's name. */
    private static final Set<String> SHARED_KEYS = Set.of("transaction-id", "constant");

    @Override
    public String fields() {
        return "data STRING, `before-image` STRING, metadata STRUCT<`record-type`: STRING, operation: STRING,"
                + " `schema-name`: STRING, `table-name`: STRING, `partition-key-type`: STRING, timestamp: STRING>";
    }

    @Override
    public Event read(Fields message, byte @Nullable [] key) {
        Fields metadata = message.within("metadata");
        String table = Event.tableIn(metadata.text("schema-name"), metadata.text("table-name"));
        // The task's own tables, such as awsdms_apply_exceptions and awsdms_heartbeat.
        if (metadata.text("table-name").startsWith("awsdms_")) {
            return Event.CONTROL;
        }
        LogPosition position = positionAt(metadata.text("timestamp"));
        if (metadata.text("record-type").equals("control")) {
            return TRUNCATES.contains(metadata.text("operation")) ? Event.truncate(table, position) : Event.CONTROL;
        }
        Operation operation = switch (metadata.text("operation")) {
            case "load", "insert", "read", "create" -> Operation.INSERT;
            case "update" -> Operation.UPDATE;
            case "delete" -> Operation.DELETE;
            default ->
                throw metadata.unknown("operation", "one of DMS's load, insert, update and delete")
                        .inField("metadata");
        };
        return new Event(
                table,
                operation,
                List.of(new Event.Row("data", message.requiredRow("data"), message.row("before-image"))),
                List.of(),
                !Event.namesTable(key, table) && !SHARED_KEYS.contains(metadata.text("partition-key-type")),
                position);
    }

    /** The time at which the task made the message. */
    private static @Nullable LogPosition positionAt(String time) {
        try {
            Instant made = Instant.parse(time);
            return new LogPosition("dms", made.getEpochSecond(), made.getNano());
        } catch (DateTimeParseException none) {
            return null;
        }
    }
}
