package dev.polytopic.internal.binding;

import dev.polytopic.codec.Side;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * What a format is bound for. Start from {@link #PARSING} or {@link #SERIALIZING}. Immutable.
 *
 * @param serializing whether it is for serializing, not parsing
 * @param columns the type of what will be serialized, if known
 * @param topic the topic, if there is one
 * @param side keys or values
 * @param timeZone the zone of timestamps without an offset, unless an option names one
 * @param validating whether the binding only checks a model, and is then discarded
 */
public record BindingPurpose(
        boolean serializing,
        @Nullable Type columns,
        @Nullable String topic,
        Side side,
        ZoneId timeZone,
        boolean validating)
        implements Serializable {

    /** Parsing values of no particular topic, in UTC. */
    public static final BindingPurpose PARSING = new BindingPurpose(false, null, null, Side.VALUE, ZoneOffset.UTC);

    /** Serializing values of no particular topic, in UTC. */
    public static final BindingPurpose SERIALIZING = new BindingPurpose(true, null, null, Side.VALUE, ZoneOffset.UTC);

    /** A binding that will be used. */
    public BindingPurpose(
            boolean serializing, @Nullable Type columns, @Nullable String topic, Side side, ZoneId timeZone) {
        this(serializing, columns, topic, side, timeZone, false);
    }

    /** This purpose, with the type of the columns to serialize. */
    public BindingPurpose from(Type type) {
        return new BindingPurpose(serializing, type, topic, side, timeZone, validating);
    }

    /** This purpose, for one side of a topic. */
    public BindingPurpose on(String topicName, Side topicSide) {
        return new BindingPurpose(serializing, columns, topicName, topicSide, timeZone, validating);
    }

    /** This purpose, with another default time zone. */
    public BindingPurpose in(ZoneId zone) {
        return new BindingPurpose(serializing, columns, topic, side, zone, validating);
    }

    /** This purpose, only for validating a model. */
    public BindingPurpose toValidate() {
        return new BindingPurpose(serializing, columns, topic, side, timeZone, true);
    }
}
