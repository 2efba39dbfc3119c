package dev.polytopic.internal.change;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The messages of GoldenGate's JSON operation formatter, with its default words for the operations. */
public final class GoldenGate implements Dialect {
    private static final Pattern HEARTBEATS = Pattern.compile("(?i)(.*\\.)?GG_HEARTBEAT(_SEED|_HISTORY)?");

    @Override
    public String fields() {
        return "op_type STRING, table STRING, pos STRING, primary_keys ARRAY<STRING>, before STRING, after STRING";
    }

    @Override
    public boolean namesKeys() {
        return true;
    }

    @Override
    public boolean omitsUnchanged() {
        return true;
    }

    @Override
    public Event read(Fields message, byte @Nullable [] key) {
        String table = message.text("table");
        if (HEARTBEATS.matcher(table).matches() || message.text("op_type").equals("DDL")) {
            return Event.CONTROL;
        }
        LogPosition position = LogPosition.in("trail", 10, message.text("pos"));
        Operation operation = switch (message.text("op_type")) {
            case "I" -> Operation.INSERT;
            case "U" -> Operation.UPDATE;
            case "D" -> Operation.DELETE;
            case "T" -> Operation.TRUNCATE;
            default -> throw message.unknown("op_type", "one of GoldenGate's I, U, D and T");
        };
        if (operation == Operation.TRUNCATE) {
            return Event.truncate(table, position);
        }
        String path = operation == Operation.DELETE ? "before" : "after";
        String row = message.requiredRow(path);
        String earlier = operation == Operation.UPDATE ? message.row("before") : null;
        return new Event(
                table,
                operation,
                List.of(new Event.Row(path, earlier == null ? row : JsonRows.overlaid(earlier, row), earlier)),
                message.texts("primary_keys"),
                !Event.namesTable(key, table.substring(table.lastIndexOf('.') + 1)),
                position);
    }
}
