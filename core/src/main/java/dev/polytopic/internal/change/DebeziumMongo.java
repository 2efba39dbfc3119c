package dev.polytopic.internal.change;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The events of Debezium's MongoDB connector, whose documents are strings of Extended JSON. */
public final class DebeziumMongo implements Dialect {
    private static final Set<String> ENDS_OF_TRANSACTION = Set.of("BEGIN", "END");

    /** Avro cannot read a number as a STRING, so the numeric fields are declared as numbers. */
    @Override
    public String fields() {
        return "op STRING, before STRING, after STRING, ts_ms BIGINT, status STRING,"
                + " source STRUCT<connector: STRING, db: STRING, collection: STRING, ts_ms: BIGINT, ord: BIGINT>";
    }

    @Override
    public Event read(Fields message, byte @Nullable [] key) {
        if (isControlEvent(message)) {
            return Event.CONTROL;
        }
        Fields source = message.within("source");
        if (!Set.of("", "mongodb").contains(source.text("connector"))) {
            throw source.unknown("connector", "mongodb")
                    .withHint("for Debezium's other connectors, set envelope to debezium")
                    .inField("source");
        }
        String collection = Event.tableIn(source.text("db"), source.text("collection"));
        LogPosition position = LogPosition.in("oplog", 10, source.text("ts_ms"), source.text("ord"));
        Operation operation = switch (message.text("op")) {
            case "c", "r" -> Operation.INSERT;
            case "u" -> Operation.UPDATE;
            case "d" -> Operation.DELETE;
            case "t" -> Operation.TRUNCATE;
            default -> throw message.unknown("op", Debezium.OPERATIONS);
        };
        if (operation == Operation.TRUNCATE) {
            return Event.truncate(collection, position);
        }
        String before = message.row("before");
        if (operation != Operation.DELETE && message.row("after") == null) {
            throw Fields.missingRow("after")
                    .withHint("set the connector's capture.mode to change_streams_update_full, and its"
                            + " capture.mode.full.update.type to post_image");
        }
        Event.Row row = operation == Operation.DELETE
                ? new Event.Row("before", before == null ? idIn(key) : before, null)
                : new Event.Row("after", message.row("after"), before);
        return new Event(collection, operation, List.of(row), List.of(), true, position);
    }

    /** A heartbeat has nothing but its time. */
    private static boolean isControlEvent(Fields message) {
        boolean isBare = List.of("op", "before", "after", "source").stream()
                .allMatch(name -> message.values().get(name) == null);
        return message.text("op").equals("n")
                || (isBare
                        && (!message.text("ts_ms").isEmpty() || ENDS_OF_TRANSACTION.contains(message.text("status"))));
    }

    /** A delete has no document, so its {@code _id} comes from the message's JSON key. */
    private static @Nullable String idIn(byte @Nullable [] key) {
        Object fields = JsonRows.key(key).orElse("");
        Object payload = fields instanceof Map<?, ?> wrapper ? wrapper.get("payload") : null;
        Object id = (payload == null ? fields : payload) instanceof Map<?, ?> members ? members.get("id") : null;
        return id == null
                ? null
                : JsonRows.print(Map.of(
                        "_id", id instanceof String text ? JsonRows.value(text).orElse(text) : id));
    }
}
