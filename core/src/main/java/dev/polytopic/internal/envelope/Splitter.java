package dev.polytopic.internal.envelope;

import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.EnvelopeName;
import dev.polytopic.internal.binding.WrappedRows;
import dev.polytopic.internal.change.Operation;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes each message of a topic apart, into the changes of its rows. Each task has its own. */
public final class Splitter {
    private final Splitting splitting;
    private final @Nullable Changes changes;

    /** Reads the fields of {@code rowKey} from a message's key, if that has them. */
    private final Optional<RowKeys> inKeys;

    private final List<RowChange> unread;

    Splitter(Splitting splitting) {
        this.splitting = splitting;
        BoundFormat value = splitting.value();
        changes = value == null ? null : changesOf(value);
        inKeys = Optional.ofNullable(splitting.key())
                .filter(key -> !splitting.rowKey().isEmpty())
                .flatMap(key -> new Problems().attempt(() -> new RowKeys(key, "", splitting.rowKey())))
                .filter(keys -> value == null
                        || hasOwnDeletes()
                        || keys.areSpelledAs(new RowKeys(value, "", splitting.rowKey())));
        boolean namesKeys = value != null
                && value.wrapped().filter(rows -> rows.dialect().namesKeys()).isPresent();
        boolean goesByMessageKey = splitting.rowKey().isEmpty() && !namesKeys;
        unread = List.of(RowChange.of(Operation.UPDATE, null, goesByMessageKey ? RowChange.MESSAGE_KEY : null));
    }

    private Changes changesOf(BoundFormat value) {
        Optional<WrappedRows> wrapped = value.wrapped();
        List<String> rowKey = splitting.rowKey();
        if (wrapped.isPresent()) {
            return new WrappedChanges(wrapped.get(), rowKey, splitting.isLatest());
        }
        return switch (splitting.envelope()) {
            case DEBEZIUM_FLAT -> new FlatChanges(value, requireNonNull(splitting.metadata()), rowKey);
            case DEBEZIUM -> Changes.ofDebezium(value, rowKey);
            default -> Changes.ofPlain(value, rowKey);
        };
    }

    /**
     * A message's changes, in order. A control event has none, and a tombstone one. Under {@code latest}, each key has
     * only its last.
     *
     * @throws BadMessageException if the envelope or a row's key is bad; then see {@link #ofUnread}
     */
    public List<RowChange> split(byte @Nullable [] key, byte @Nullable [] message, Headers headers) {
        List<RowChange> found = message == null ? null : requireNonNull(changes).in(key, message, headers);
        if (found == null) {
            return List.of(RowChange.of(Operation.TOMBSTONE, null, keyOfTombstone(key, headers)));
        }
        return splitting.isLatest() && found.size() > 1 ? lastOfEachKey(found) : found;
    }

    /** The changes to report for a message that could not be split. */
    public List<RowChange> ofUnread() {
        return unread;
    }

    /** Whether some changes are those of a tombstone. */
    public static boolean isTombstone(List<RowChange> changes) {
        return changes.size() == 1 && changes.get(0).operation() == Operation.TOMBSTONE;
    }

    /** Null for a tombstone that deletes nothing. */
    private @Nullable String keyOfTombstone(byte @Nullable [] key, Headers headers) {
        if (splitting.rowKey().isEmpty()) {
            return RowChange.MESSAGE_KEY;
        }
        if (key == null || !splitting.isLatest() || hasOwnDeletes()) {
            return null;
        }
        return inKeys.orElseThrow(() -> new BadMessageException(
                                Kind.MISSING, "the fields of rowKey", "a tombstone whose key lacks them")
                        .withHint("declare a key format that has them, with the value's types and masks"))
                .of(key, headers);
    }

    /** Whether deletes are events, which a tombstone only repeats. A flattened delete may be just a tombstone. */
    private boolean hasOwnDeletes() {
        return splitting.envelope() != EnvelopeName.NONE && splitting.envelope() != EnvelopeName.DEBEZIUM_FLAT;
    }

    /** Keeps each key's last change, since one statement may free a key and give it to another row. */
    private static List<RowChange> lastOfEachKey(List<RowChange> all) {
        Map<@Nullable String, Integer> last = new HashMap<>();
        for (int index = 0; index < all.size(); index++) {
            last.put(all.get(index).key(), index);
        }
        List<RowChange> kept = new ArrayList<>(last.size());
        last.values().stream().sorted().forEach(index -> kept.add(all.get(index)));
        return kept;
    }
}
