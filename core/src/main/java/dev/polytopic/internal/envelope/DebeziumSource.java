package dev.polytopic.internal.envelope;

import static java.util.stream.Collectors.joining;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.change.Debezium;
import dev.polytopic.internal.change.Fields;
import dev.polytopic.internal.change.LogPosition;
import dev.polytopic.type.Type;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads a change's log position from an event's {@code source}. If the schema omits a needed field, it parses the
 * message again, where the format allows that. Each task has its own.
 */
public final class DebeziumSource {
    private final Map<String, Integer> ordinals = new HashMap<>();
    private final @Nullable UndeclaredFields undeclared;

    private IntFunction<@Nullable Object> declared = ordinal -> null;
    private @Nullable Fields parsedAgain;
    private byte[] message = new byte[0];
    private Headers headers = Headers.NONE;

    /** For the events of a format. */
    public DebeziumSource(BoundFormat format) {
        Type.Struct event = (Type.Struct) format.type();
        for (int position : event.positionsOf("source")) {
            if (event.field(position).type() instanceof Type.Struct source) {
                Debezium.SOURCE.forEach(name -> source.positionsOf(name).forEach(at -> ordinals.putIfAbsent(name, at)));
            }
        }
        String ddl = Debezium.SOURCE.stream()
                .map(name -> "`" + name + "`: STRING")
                .collect(joining(", ", "source STRUCT<", ">"));
        undeclared = UndeclaredFields.of(format, ddl).orElse(null);
    }

    /** Moves to the next event. The function returns the declared fields of its {@code source} by ordinal. */
    public void of(IntFunction<@Nullable Object> source, byte[] itsMessage, Headers itsHeaders) {
        declared = source;
        parsedAgain = null;
        message = itsMessage;
        headers = itsHeaders;
    }

    public boolean isOracle() {
        return field("connector").equals("oracle") || !field("scn").isEmpty();
    }

    /** Null if the event has none that is known here. */
    public @Nullable LogPosition position() {
        String log = kindOfLog();
        boolean knowsServer = undeclared != null || ordinals.containsKey("server_id");
        return log.equals("file") && !knowsServer ? null : Debezium.positionOf(log, this::field);
    }

    /** The declared fields come first, since they need no second parse. */
    private String kindOfLog() {
        for (String name : Debezium.LOGS) {
            if (ordinals.containsKey(name) && !field(name).isEmpty()) {
                return name;
            }
        }
        return Debezium.LOGS.stream()
                .filter(name -> !field(name).isEmpty())
                .findFirst()
                .orElse("");
    }

    /** A field as text; empty if it is null or cannot be had. */
    private String field(String name) {
        Integer ordinal = ordinals.get(name);
        if (ordinal != null) {
            return Objects.toString(declared.apply(ordinal), "");
        }
        if (parsedAgain == null) {
            parsedAgain = new Fields(undeclared == null ? Map.of() : undeclared.in(message, headers)).within("source");
        }
        return parsedAgain.text(name);
    }
}
