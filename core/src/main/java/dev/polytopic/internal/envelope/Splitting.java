package dev.polytopic.internal.envelope;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.EnvelopeName;
import dev.polytopic.internal.binding.EnvelopeOptions;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The settings with which a view splits a topic's messages into row changes. None is needed if each message is one
 * change to the row that its key names. It is created on the driver and serialized to the tasks.
 *
 * @param rowKey the option of that name, or empty
 * @param key the format of the keys, if they have one
 * @param value the format of the values; null if only tombstones are read, and no schema is known yet
 * @param metadata the format of a flattened event's metadata fields
 * @param isLatest whether every change needs its row's key
 */
public record Splitting(
        EnvelopeName envelope,
        List<String> rowKey,
        @Nullable BoundFormat key,
        @Nullable BoundFormat value,
        @Nullable BoundFormat metadata,
        boolean isLatest)
        implements Serializable {
    /** The metadata field that flags a flattened delete. It is not a column of the row. */
    public static final String DELETED = FlatChanges.DELETED;

    /** What tells the user how a row gets a key. */
    public static final String KEY_HINT = "the value's option rowKey names the fields that identify a row";

    /**
     * For {@code changes} or {@code latest}.
     *
     * @throws dev.polytopic.validation.ValidationException if an option does not fit the schema
     */
    public static Optional<Splitting> of(@Nullable BoundFormat key, BoundFormat value, boolean isLatest) {
        EnvelopeName envelope = envelopeOf(value);
        List<String> rowKey = EnvelopeOptions.rowKeyOf(value.format());
        boolean isWhole = envelope == EnvelopeName.NONE || envelope == EnvelopeName.DEBEZIUM;
        if (isWhole && (rowKey.isEmpty() || (envelope == EnvelopeName.NONE && !isLatest))) {
            return Optional.empty();
        }
        BoundFormat metadata = envelope == EnvelopeName.DEBEZIUM_FLAT ? FlatChanges.metadataFormatOf(value) : null;
        Splitting splitting = new Splitting(envelope, rowKey, key, value, metadata, isLatest);
        // Creating a splitter validates the fields of rowKey.
        splitting.newSplitter();
        return Optional.of(splitting);
    }

    /** For the tombstones under {@code latest} of a topic whose values cannot be bound yet. */
    public static Optional<Splitting> ofTombstones(@Nullable BoundFormat key, Format value) {
        EnvelopeName envelope = EnvelopeOptions.envelopeOf(value).orElse(EnvelopeName.NONE);
        return Optional.of(EnvelopeOptions.rowKeyOf(value))
                .filter(rowKey -> !rowKey.isEmpty())
                .map(rowKey -> new Splitting(envelope, rowKey, key, null, null, true));
    }

    /** Whether something else than a message's key may identify its rows. */
    public static boolean mayHaveRowKeys(Format value) {
        return EnvelopeOptions.wrapsRows(value)
                || !EnvelopeOptions.rowKeyOf(value).isEmpty();
    }

    /** The envelope that the option names, or else Debezium's if the schema has its shape. */
    public static EnvelopeName envelopeOf(BoundFormat value) {
        return value.envelope().orElseGet(() -> isDebezium(value.type()) ? EnvelopeName.DEBEZIUM : EnvelopeName.NONE);
    }

    /** Whether a type has {@code op STRING} and {@code after STRUCT<...>}. */
    public static boolean isDebezium(Type type) {
        return type instanceof Type.Struct event
                && event.positionsOf("op").stream()
                        .anyMatch(op -> event.field(op).type() == Type.Simple.STRING)
                && event.positionsOf("after").stream()
                        .anyMatch(after -> event.field(after).type() instanceof Type.Struct);
    }

    /** A splitter for one task. */
    public Splitter newSplitter() {
        return new Splitter(this);
    }
}
