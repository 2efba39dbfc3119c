package dev.polytopic.internal.envelope;

import dev.polytopic.internal.change.LogPosition;
import dev.polytopic.internal.change.Operation;
import dev.polytopic.value.BadMessageException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a message does to one row, before that row is parsed.
 *
 * @param bytes the row's bytes, for its format to parse, or null. For a plain value or a Debezium event, the whole
 *     message
 * @param path the row's field in the message, for errors; or empty
 * @param key the row's identity as text, or {@link #MESSAGE_KEY}; null if it is unknown
 * @param unchanged the columns that an update leaves out
 */
@SuppressWarnings("ArrayRecordComponent") // It is never tested for equality.
public record RowChange(
        Operation operation,
        byte @Nullable [] bytes,
        String path,
        @Nullable String key,
        Set<String> unchanged,
        @Nullable LogPosition position) {
    /** Says that the message's own key identifies the row. */
    public static final String MESSAGE_KEY = "";

    /** A message that is not split. It counts as an update, unless Debezium's envelope says otherwise. */
    public static RowChange whole(byte @Nullable [] message) {
        return of(Operation.UPDATE, message, MESSAGE_KEY);
    }

    static RowChange of(Operation operation, byte @Nullable [] message, @Nullable String key) {
        return new RowChange(operation, message, "", key, Set.of(), null);
    }

    /** Prefixes an error's path with the row's field in the message. */
    public BadMessageException withPath(BadMessageException bad) {
        return path.isEmpty() ? bad : bad.inField(path);
    }
}
