package dev.polytopic.internal.envelope;

import static java.util.stream.Collectors.joining;

import dev.polytopic.codec.Headers;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.EnvelopeOptions;
import dev.polytopic.internal.change.Debezium;
import dev.polytopic.internal.change.Operation;
import dev.polytopic.internal.mask.MaskedErrors;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads Debezium's events after {@code ExtractNewRecordState}: each is a row, with a few metadata fields such as
 * {@code __deleted}.
 */
final class FlatChanges implements Changes {
    static final String DELETED = "__deleted";
    private static final String OP = "__op";

    /** What {@code add.fields} may add. A field of {@code source} goes by either name. */
    private static final List<String> METADATA = Stream.concat(
                    Stream.of(DELETED, OP),
                    Debezium.SOURCE.stream().flatMap(name -> Stream.of("__" + name, "__source_" + name)))
            .toList();

    /** The transformation passes control events through unchanged: heartbeats, transaction boundaries and DDL. */
    private static final Map<String, Set<String>> FIELDS_OF_CONTROL_EVENTS = Map.of(
            "ts_ms", Set.of("ts_ms"),
            "event_count", Set.of("status", "id", "event_count", "data_collections", "ts_ms"),
            "ddl", Set.of("source", "ts_ms", "databaseName", "schemaName", "ddl", "tableChanges"));

    private final BoundFormat format;
    private final BoundFormat metadata;
    private final List<String> names;
    private final FieldPicker picker;
    private final Optional<UndeclaredFields> allFields;
    private final @Nullable RowKeys keys;

    FlatChanges(BoundFormat format, BoundFormat metadata, List<String> rowKey) {
        this.format = format;
        this.metadata = metadata;
        Type.Struct fields = (Type.Struct) metadata.type();
        names = METADATA.stream()
                .filter(name -> !fields.positionsOf(name).isEmpty())
                .toList();
        picker = new FieldPicker(metadata, names);
        allFields = UndeclaredFields.of(format, "MAP<STRING, STRING>");
        keys = rowKey.isEmpty() ? null : new RowKeys(format, "", rowKey);
    }

    /**
     * The format that reads the metadata fields, which may be the row's own.
     *
     * @throws ValidationException if a delete could go unseen
     */
    static BoundFormat metadataFormatOf(BoundFormat value) {
        if (!(value.declaredType() instanceof Type.Struct row) || row.fields().isEmpty()) {
            throw new ValidationException("envelope: debezium-flat needs the schema of a row, which is a STRUCT");
        }
        Format format = value.format();
        String ddl;
        if (UndeclaredFields.namesFields(format)) {
            // With a registry, the reader's and the writer's schemas must share a field, so add the row's first.
            ddl = Stream.concat(METADATA.stream(), Stream.of(row.field(0).quotedName()))
                    .distinct()
                    .collect(joining(" STRING, ", "", " STRING"));
        } else if (!((Type.Struct) value.type()).positionsOf(DELETED).isEmpty()) {
            return value;
        } else if (UndeclaredFields.isFramed(format) && format.codec().equalsIgnoreCase("avro")) {
            // Go by the writer's schema for the metadata fields. For MongoDB, the transformation writes a BOOLEAN.
            boolean isBoolean = UndeclaredFields.registeredType(value).orElse(row) instanceof Type.Struct whole
                    && whole.positionsOf(DELETED).stream()
                            .anyMatch(position -> whole.field(position).type() == Type.Simple.BOOLEAN);
            ddl = DELETED + (isBoolean ? " BOOLEAN, " : " STRING, ") + OP + " STRING";
        } else {
            throw new ValidationException("envelope: debezium-flat needs the field " + DELETED + " in the schema of "
                    + format.codec() + " messages, with no mask");
        }
        return BoundFormat.of(EnvelopeOptions.ofFields(format, ddl), value.purpose());
    }

    @Override
    public @Nullable List<RowChange> in(byte @Nullable [] key, byte[] message, Headers headers) {
        Map<String, String> found = metadataIn(message, headers);
        if (found == null) {
            return null;
        }
        if (found.isEmpty() && isControlEvent(message, headers)) {
            return List.of();
        }
        UnaryOperator<String> source =
                name -> found.getOrDefault("__source_" + name, found.getOrDefault("__" + name, ""));
        String log = Debezium.LOGS.stream()
                .filter(name -> !source.apply(name).isEmpty())
                .filter(name ->
                        !name.equals("file") || !source.apply("server_id").isEmpty())
                .findFirst()
                .orElse("");
        return List.of(new RowChange(
                operationOf(found),
                message,
                "",
                keys == null ? RowChange.MESSAGE_KEY : keys.of(message, headers),
                Set.of(),
                Debezium.positionOf(log, source)));
    }

    private @Nullable Map<String, String> metadataIn(byte[] message, Headers headers) {
        List<@Nullable Object> values;
        try {
            values = picker.pick(message, headers);
        } catch (BadMessageException bad) {
            throw format.isMasked() && !metadata.isMasked() ? MaskedErrors.withoutValues(metadata.type(), bad) : bad;
        }
        if (values == null) {
            return null;
        }
        Map<String, String> found = new HashMap<>();
        for (int index = 0; index < names.size(); index++) {
            Object value = values.get(index);
            if (value != null) {
                found.put(names.get(index), value.toString());
            }
        }
        return found;
    }

    private boolean isControlEvent(byte[] message, Headers headers) {
        Set<?> fields =
                allFields.<Set<?>>map(all -> all.in(message, headers).keySet()).orElse(Set.of());
        return FIELDS_OF_CONTROL_EVENTS.entrySet().stream()
                .anyMatch(event ->
                        fields.contains(event.getKey()) && event.getValue().containsAll(fields));
    }

    /** Without {@code __op}, nothing tells an insert from an update. */
    private Operation operationOf(Map<String, String> found) {
        String deleted = found.getOrDefault(DELETED, "false");
        return switch (deleted.toLowerCase(Locale.ROOT)) {
            case "true" -> Operation.DELETE;
            case "false" -> Debezium.operationOf(found.getOrDefault(OP, "u"), OP, format.isMasked());
            default ->
                throw new BadMessageException(
                                Kind.VALUE,
                                "true or false",
                                format.isMasked() ? "another" : BadMessageException.quote(deleted))
                        .inField(DELETED);
        };
    }
}
