package dev.polytopic.internal.envelope;

import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.WrappedRows;
import dev.polytopic.internal.change.Event;
import dev.polytopic.internal.change.JsonRows;
import dev.polytopic.internal.change.Operation;
import dev.polytopic.internal.mask.MaskedErrors;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Utf8;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The changes of {@link WrappedRows}. An update of a row's key is a delete and an insert. */
final class WrappedChanges implements Changes {
    private final WrappedRows wrapped;
    private final WrappedRows.Reader events;
    private final BoundFormat rows;
    private final Type.Struct columns;
    private final boolean needsKeys;
    private final boolean expandsNames;
    private final @Nullable RowKeys given;

    /** The key that the last message named. Nearly every message of a topic names the same. */
    private List<String> lastNames = List.of();

    private @Nullable RowKeys lastKeys;

    /** The database's table of the changes so far; empty until one has named it. */
    private String table = "";

    /** Without {@code needsKeys}, a key is read only to see whether an update changes it. */
    WrappedChanges(WrappedRows wrapped, List<String> rowKey, boolean needsKeys) {
        this.wrapped = wrapped;
        this.needsKeys = needsKeys;
        events = wrapped.newReader();
        rows = wrapped.rows();
        columns = (Type.Struct) rows.type();
        expandsNames = Optional.ofNullable(rows.format().options().get(TokenOptions.EXPAND_DOTTED_NAMES.name()))
                .map(TokenOptions.EXPAND_DOTTED_NAMES::parse)
                .orElse(false);
        given = rowKey.isEmpty() ? null : new RowKeys(rows, "", rowKey);
    }

    @Override
    public @Nullable List<RowChange> in(byte @Nullable [] key, byte[] message, Headers headers) {
        Event event = events.read(key, message, headers);
        if (event == null) {
            return null;
        }
        requireOneTable(event.table());
        RowKeys keys = given != null ? given : named(event.keyNames());
        List<RowChange> changes = new ArrayList<>();
        for (Event.Row row : event.rows()) {
            try {
                add(event, row, keys, changes);
            } catch (BadMessageException bad) {
                throw bad.inField(row.path());
            }
        }
        return changes;
    }

    /** With two source tables we cannot know which one's messages are bad, so the task fails in every mode. */
    private void requireOneTable(String named) {
        if (table.isEmpty()) {
            table = named;
        } else if (!named.isEmpty() && !named.equalsIgnoreCase(table) && !wrapped.hasSourceTable()) {
            throw new ValidationException("the messages are changes of several tables, such as "
                    + BadMessageException.quote(table) + " and " + BadMessageException.quote(named)
                    + "; set the value's option sourceTable to the one that is meant, or to .* for all");
        }
    }

    private void add(Event event, Event.Row row, @Nullable RowKeys keys, List<RowChange> changes) {
        String text = row.text();
        byte[] bytes = text == null ? null : Utf8.encode(text);
        Operation operation = event.operation();
        boolean isUpdate = operation == Operation.UPDATE;
        Set<String> unchanged =
                isUpdate && wrapped.dialect().omitsUnchanged() ? absentFrom(requireNonNull(text)) : Set.of();
        String key = keys == null && event.isKeyOfRow() ? RowChange.MESSAGE_KEY : null;
        String earlier = isUpdate && keys != null ? row.earlier() : null;
        boolean mayMove = earlier != null && columnsIn(earlier).stream().anyMatch(requireNonNull(keys)::takes);
        if (keys != null && bytes != null && (needsKeys || mayMove)) {
            key = keys.of(bytes, Headers.NONE);
        }
        if (mayMove) {
            byte[] old = Utf8.encode(quietly(() -> JsonRows.overlaid(requireNonNull(text), requireNonNull(earlier))));
            String oldKey = requireNonNull(keys).of(old, Headers.NONE);
            if (oldKey != null && !oldKey.equals(key)) {
                changes.add(new RowChange(Operation.DELETE, old, row.path(), oldKey, Set.of(), event.position()));
                operation = Operation.INSERT;
            }
        }
        changes.add(new RowChange(operation, bytes, row.path(), key, unchanged, event.position()));
    }

    private @Nullable RowKeys named(List<String> names) {
        if (!names.equals(lastNames)) {
            lastKeys = names.isEmpty() ? null : keysOf(names);
            lastNames = names;
        }
        return lastKeys;
    }

    private @Nullable RowKeys keysOf(List<String> names) {
        List<String> declared = names.stream()
                .map(name -> JsonRows.columnOf(columns, name, wrapped.names())
                        .map(Type.Field::quotedName)
                        .orElse(name))
                .toList();
        try {
            return new RowKeys(rows, "", declared);
        } catch (ValidationException unfit) {
            if (!needsKeys) {
                return null;
            }
            throw new BadMessageException(
                            Kind.SCHEMA,
                            "a schema that shows the columns of the primary key",
                            "the key " + BadMessageException.quote(String.join(", ", names)))
                    .withHint("declare each as a scalar, with no mask but hash, or set rowKey");
        }
    }

    private Set<String> absentFrom(String row) {
        Set<String> absent = new HashSet<>(columns.names());
        absent.removeAll(columnsIn(row));
        absent.remove(rows.format().options().get(TokenOptions.RESCUED_DATA_COLUMN.name()));
        return absent;
    }

    private Set<String> columnsIn(String row) {
        Map<String, Object> members = quietly(() -> JsonRows.members(row));
        return members.keySet().stream()
                .map(member -> JsonRows.columnOf(columns, member, wrapped.names())
                        .or(() -> expandsNames
                                ? JsonRows.columnOf(columns, member.split("\\.", 2)[0], wrapped.names())
                                : Optional.empty()))
                .flatMap(Optional::stream)
                .map(Type.Field::name)
                .collect(Collectors.toSet());
    }

    /** Keeps values out of a step's errors, since only the row's own parser applies the masks. */
    private <T> T quietly(Supplier<T> step) {
        try {
            return step.get();
        } catch (BadMessageException bad) {
            throw rows.isMasked() ? MaskedErrors.withoutValues(columns, bad) : bad;
        }
    }
}
