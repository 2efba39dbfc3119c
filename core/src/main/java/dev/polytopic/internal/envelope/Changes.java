package dev.polytopic.internal.envelope;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.change.Operation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the changes in the messages of one kind of envelope. Each task has its own. */
@FunctionalInterface
interface Changes {
    /**
     * A message's changes, in order; null if it counts as a tombstone.
     *
     * @throws dev.polytopic.value.BadMessageException if its envelope or a row's key is bad
     */
    @Nullable
    List<RowChange> in(byte @Nullable [] key, byte[] message, Headers headers);

    /** For values without an envelope, whose rows are identified by {@code rowKey}. */
    static Changes ofPlain(BoundFormat value, List<String> rowKey) {
        RowKeys keys = new RowKeys(value, "", rowKey);
        return (key, message, headers) -> {
            String own = keys.of(message, headers);
            return own == null && keys.isTombstone(message, headers)
                    ? null
                    : List.of(RowChange.of(Operation.UPDATE, message, own));
        };
    }

    /** For Debezium's events with a {@code rowKey}. An update that changes that key becomes a delete and an insert. */
    static Changes ofDebezium(BoundFormat value, List<String> rowKey) {
        RowKeys newKeys = new RowKeys(value, "after", rowKey);
        RowKeys oldKeys = new RowKeys(value, "before", rowKey);
        return (key, message, headers) -> {
            String after = newKeys.of(message, headers);
            String before = oldKeys.of(message, headers);
            if (after == null && before == null && newKeys.isTombstone(message, headers)) {
                return null;
            }
            return after == null || before == null || after.equals(before)
                    ? List.of(RowChange.of(Operation.UPDATE, message, after == null ? before : after))
                    : List.of(
                            RowChange.of(Operation.DELETE, message, before),
                            RowChange.of(Operation.INSERT, message, after));
        };
    }
}
