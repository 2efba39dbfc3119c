package dev.polytopic.internal.change;

import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.type.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Maxwell's messages, each of one row.
 *
 * @param columns the row's columns
 * @param matching how the names in a key are matched to them
 */
public record Maxwell(Type.Struct columns, NameMatching matching) implements Dialect {
    private static final Pattern CONTROL_TYPES =
            Pattern.compile("heartbeat|ddl|bootstrap-(start|complete)|(database|table)-(create|alter|drop)");
    private static final Set<String> OWN_TABLES = Set.of("maxwell.bootstrap", "maxwell.heartbeats");
    private static final String KEY_PREFIX = "pk.";

    @Override
    public String fields() {
        return "type STRING, database STRING, table STRING, position STRING, server_id STRING,"
                + " primary_key_columns ARRAY<STRING>, data STRING, old STRING";
    }

    @Override
    public boolean namesKeys() {
        return true;
    }

    @Override
    public Event read(Fields message, byte @Nullable [] key) {
        String table = Event.tableIn(message.text("database"), message.text("table"));
        if (CONTROL_TYPES.matcher(message.text("type")).matches() || OWN_TABLES.contains(table)) {
            return Event.CONTROL;
        }
        Operation operation = switch (message.text("type")) {
            case "insert", "bootstrap-insert" -> Operation.INSERT;
            case "update" -> Operation.UPDATE;
            case "delete" -> Operation.DELETE;
            default -> throw message.unknown("type", "one of Maxwell's insert, update and delete");
        };
        Optional<List<String>> inKey = JsonRows.key(key).flatMap(Maxwell::namesIn);
        List<String> names = message.texts("primary_key_columns");
        if (names.isEmpty()) {
            // An update's Kafka key is that of the new row, so we need the key's column names to notice that the key
            // changed.
            names = inKey.filter(this::areDeclared).orElse(names);
        }
        String[] fileAndOffset = message.text("position").split(":", 2);
        return new Event(
                table,
                operation,
                List.of(new Event.Row("data", message.requiredRow("data"), message.row("old"))),
                names,
                inKey.filter(List::isEmpty).isEmpty(),
                fileAndOffset.length < 2
                        ? null
                        : LogPosition.inBinlog(message.text("server_id"), fileAndOffset[0], fileAndOffset[1], ""));
    }

    /** The columns in a key of either {@code kafka_key_format}. A table without a primary key has none. */
    private static Optional<List<String>> namesIn(Object key) {
        if (key instanceof Map<?, ?> hash && hash.containsKey("database") && hash.containsKey("table")) {
            return Optional.of(hash.keySet().stream()
                    .map(String::valueOf)
                    .filter(name -> name.startsWith(KEY_PREFIX))
                    .map(name -> name.substring(KEY_PREFIX.length()))
                    .toList());
        }
        if (key instanceof List<?> array && array.size() == 3 && array.get(2) instanceof List<?> pairs) {
            return Optional.of(pairs.stream()
                    .filter(Map.class::isInstance)
                    .flatMap(pair -> ((Map<?, ?>) pair).keySet().stream())
                    .map(String::valueOf)
                    .toList());
        }
        return Optional.empty();
    }

    private boolean areDeclared(List<String> names) {
        return names.stream()
                .allMatch(name -> JsonRows.columnOf(columns, name, matching).isPresent());
    }
}
