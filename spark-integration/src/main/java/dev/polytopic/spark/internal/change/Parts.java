package dev.polytopic.spark.internal.change;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.envelope.RowChange;
import dev.polytopic.internal.envelope.Splitter;
import dev.polytopic.internal.envelope.Splitting;
import dev.polytopic.spark.internal.row.Repacker;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Packs a message that holds several changes as an array of row keys and packed values. One message thus stays one
 * decoded row, so that counts are of messages, until a table expands the array. Each task has its own.
 */
public final class Parts {
    /** A {@link RowChange#key}, and the value unless the message is bad or a tombstone. */
    public static final StructType PART =
            new StructType().add("key", DataTypes.StringType).add("value", DataTypes.BinaryType);

    public static final StructType TYPE = new StructType().add("parts", DataTypes.createArrayType(PART));

    private final Splitter splitter;
    private final ValuePacker values;
    private final boolean isLatest;
    private final Repacker repacker = new Repacker(TYPE);
    private List<RowChange> changes = List.of();

    public Parts(Splitting splitting, ValuePacker values) {
        splitter = splitting.newSplitter();
        isLatest = splitting.isLatest();
        this.values = values;
    }

    /**
     * The parts of a message.
     *
     * @throws dev.polytopic.value.BadMessageException if any is bad
     */
    public byte[] pack(byte @Nullable [] key, byte @Nullable [] message, Headers headers) {
        changes = splitter.ofUnread();
        changes = splitter.split(key, message, headers);
        return packed(changes, isTombstone() ? null : headers);
    }

    /** Whether the last message counts as a tombstone. */
    public boolean isTombstone() {
        return Splitter.isTombstone(changes);
    }

    /** A bad message's parts, without values. Under {@code latest}, each row key that was read gets a bad row. */
    public byte[] ofBad(boolean isKeyBad) {
        return packed(isLatest && !isKeyBad ? changes : splitter.ofUnread(), null);
    }

    private byte[] packed(List<RowChange> parts, @Nullable Headers headers) {
        Object[] rows = parts.stream()
                .map(part -> new GenericInternalRow(new Object[] {
                    UTF8String.fromString(part.key()), headers == null ? null : values.pack(part, headers)
                }))
                .toArray();
        return repacker.pack(new Object[] {new GenericArrayData(rows)});
    }
}
