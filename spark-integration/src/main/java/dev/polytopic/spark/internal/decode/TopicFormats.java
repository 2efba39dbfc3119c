package dev.polytopic.spark.internal.decode;

import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.Bindings;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.envelope.MaskedViews;
import dev.polytopic.internal.envelope.Splitting;
import dev.polytopic.model.TopicModel;
import dev.polytopic.registry.Framings;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.change.ChangeEnvelope;
import dev.polytopic.spark.internal.change.Envelopes;
import dev.polytopic.spark.internal.change.Parts;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.Need;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * One topic's formats, bound for parsing.
 *
 * @param key the format of keys; null if they stay bytes
 * @param value the format of values
 * @param keyType the pruned type of a key; NullType if the key is unused
 * @param valueType the pruned type of a value, or the type that its envelope unwraps to
 * @param envelope the values' envelope, if a view unwraps it
 * @param splitting how a view takes the messages apart, if it does. A decoded value is then their {@link Parts}
 */
public record TopicFormats(
        @Nullable BoundFormat key,
        BoundFormat value,
        DataType keyType,
        DataType valueType,
        @Nullable ChangeEnvelope envelope,
        @Nullable Splitting splitting)
        implements Serializable {
    private TopicFormats(@Nullable BoundFormat key, BoundFormat value) {
        this(
                key,
                value,
                key == null ? DataTypes.BinaryType : TypeMapping.toSpark(key.type()),
                TypeMapping.toSpark(value.type()),
                null,
                null);
    }

    /** Binds every topic of a model. The list is complete only if no problem was reported. */
    public static List<TopicFormats> bind(List<TopicModel> topics, ZoneId zone, Problems problems) {
        Bindings bindings = new Bindings();
        List<TopicFormats> bound = new ArrayList<>();
        for (TopicModel topic : topics) {
            BiFunction<Format, Side, Optional<BoundFormat>> bind = (format, side) -> problems.at(
                            topic.name() + " " + side)
                    .attempt(() -> bindings.bind(
                            format,
                            BindingPurpose.PARSING.on(topic.name(), side).in(zone)));
            BoundFormat key =
                    topic.key().flatMap(format -> bind.apply(format, Side.KEY)).orElse(null);
            bind.apply(topic.value(), Side.VALUE).ifPresent(value -> bound.add(new TopicFormats(key, value)));
        }
        return bound;
    }

    /** These formats, pruned to the fields that a query uses. A row inside an envelope is never pruned. */
    TopicFormats keeping(Demand ofKey, Demand ofValue) {
        return new TopicFormats(
                key,
                value,
                partOf(keyType, ofKey),
                envelope == null ? partOf(valueType, ofValue) : valueType,
                envelope,
                splitting);
    }

    private static DataType partOf(DataType type, Demand demand) {
        return demand.isNone() ? DataTypes.NullType : demand.partOf(type);
    }

    /** Any message might happen to start like a schema id, so ids are read only if the format declares a framing. */
    public Optional<SchemaIdOf> schemaIds() {
        return Framings.declaredIn(value.format().options()).map(framing -> new SchemaIdOf(framing.name()));
    }

    /** Whether unused fields are checked too, so that pruning cannot change which messages are bad. */
    public boolean checksAllFields() {
        return value.needOfUnselected() == Need.CHECK && (key == null || key.needOfUnselected() == Need.CHECK);
    }

    /** Whether the key or the value has a mask. Each may repeat the other, so the bytes of neither may be shown. */
    public boolean isMasked() {
        return value.isMasked() || (key != null && key.isMasked());
    }

    /**
     * These formats, with the envelope that the read's view needs.
     *
     * @throws dev.polytopic.validation.ValidationException if it cannot unwrap their envelope
     */
    public TopicFormats inViewOf(ReadSettings settings) {
        if (key != null && settings.view() == View.LATEST) {
            MaskedViews.checkKey(key);
        }
        Optional<Splitting> split =
                settings.hasView() ? Splitting.of(key, value, settings.view() == View.LATEST) : Optional.empty();
        Optional<ChangeEnvelope> found = Envelopes.of(value, settings);
        DataType type = found.<DataType>map(ChangeEnvelope::unwrapped).orElse(valueType);
        return new TopicFormats(key, value, keyType, type, found.orElse(null), split.orElse(null));
    }

    /** The value of a row of {@link RecordDecoder}. */
    public Column valueColumn() {
        return Unpack.column(this, Unpack.ANY_TOPIC, Side.VALUE);
    }
}
