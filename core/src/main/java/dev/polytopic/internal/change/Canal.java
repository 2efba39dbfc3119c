package dev.polytopic.internal.change;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Canal's flat messages. Each has the rows of one event in the binlog, with every value as a string. */
public final class Canal implements Dialect {
    /** Control events that are not flagged as DDL. The last comes from TiCDC, which writes this format too. */
    private static final Set<String> CONTROL_TYPES =
            Set.of("QUERY", "GTID", "XACOMMIT", "XAROLLBACK", "HEARTBEAT", "MHEARTBEAT", "TIDB_WATERMARK");

    private final Type.Struct columns;
    private final NameMatching names;
    private final boolean hasBytes;

    /** For rows of some columns. */
    public Canal(Type.Struct columns, NameMatching names) {
        this.names = names;
        this.columns = columns;
        hasBytes = columns.fields().stream().anyMatch(Canal::isBinary);
    }

    /** The options for reading the rows that this class produces. They override the user's for binary values. */
    public static Map<String, String> optionsOf(Type.Struct columns) {
        return columns.fields().stream()
                .filter(Canal::isBinary)
                .collect(Collectors.toMap(
                        column -> BinaryFormat.OPTION.name() + "." + column.quotedName(), column -> "base64"));
    }

    @Override
    public String fields() {
        return "type STRING, isDdl BOOLEAN, database STRING, table STRING, es STRING, ts STRING,"
                + " pkNames ARRAY<STRING>, data ARRAY<STRING>, old ARRAY<STRING>";
    }

    @Override
    public boolean namesKeys() {
        return true;
    }

    @Override
    public Event read(Fields message, byte @Nullable [] key) {
        String type = message.text("type").toUpperCase(Locale.ROOT);
        String table = Event.tableIn(message.text("database"), message.text("table"));
        // The time of the statement, in whole seconds, and then that at which Canal read it.
        LogPosition position = LogPosition.in("canal", 10, message.text("es"), message.text("ts"));
        if (type.equals("TRUNCATE")) {
            return Event.truncate(table, position);
        }
        if (message.text("isDdl").equals("true") || CONTROL_TYPES.contains(type)) {
            return Event.CONTROL;
        }
        Operation operation = switch (type) {
            case "INSERT" -> Operation.INSERT;
            case "UPDATE" -> Operation.UPDATE;
            case "DELETE" -> Operation.DELETE;
            default -> throw message.unknown("type", "one of Canal's INSERT, UPDATE and DELETE");
        };
        if (message.values().get("data") == null) {
            throw Fields.missingRow("data").withHint("MySQL logs rows only under binlog_format=ROW");
        }
        List<String> data = message.texts("data");
        List<String> old = message.texts("old");
        List<Event.Row> rows = IntStream.range(0, data.size())
                .mapToObj(
                        index -> row("data[" + index + "]", data.get(index), index < old.size() ? old.get(index) : ""))
                .toList();
        return new Event(table, operation, rows, message.texts("pkNames"), rows.size() == 1, position);
    }

    private Event.Row row(String path, String text, String earlier) {
        if (text.isEmpty()) {
            throw Fields.missingRow(path);
        }
        try {
            return new Event.Row(path, withBase64(text), earlier.isEmpty() ? null : withBase64(earlier));
        } catch (BadMessageException bad) {
            throw bad.inField(path);
        }
    }

    /** Canal writes each byte as the character with that code. That could pass for base64, so we encode it. */
    private String withBase64(String row) {
        if (!hasBytes) {
            return row;
        }
        Map<String, Object> members = JsonRows.members(row);
        members.replaceAll((name, value) -> {
            if (!(value instanceof String text)
                    || JsonRows.columnOf(columns, name, names)
                            .filter(Canal::isBinary)
                            .isEmpty()) {
                return value;
            }
            if (!ISO_8859_1.newEncoder().canEncode(text)) {
                throw BadMessageException.notA(Type.Simple.BINARY, BadMessageException.quote(text))
                        .inField(name);
            }
            return Base64.getEncoder().encodeToString(text.getBytes(ISO_8859_1));
        });
        return JsonRows.print(members);
    }

    private static boolean isBinary(Type.Field column) {
        return column.type() == Type.Simple.BINARY;
    }
}
