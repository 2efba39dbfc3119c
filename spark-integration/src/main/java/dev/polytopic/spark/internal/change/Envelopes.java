package dev.polytopic.spark.internal.change;

import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.envelope.EnvelopeGuard;
import dev.polytopic.internal.envelope.Splitting;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.validation.internal.Problems;
import java.util.Optional;
import java.util.stream.Stream;

/** Picks the envelope of a topic's values. Only this class names the implementations. */
public final class Envelopes {
    private Envelopes() {}

    /**
     * The envelope of a topic's values, if they have one and the read has a view.
     *
     * @throws dev.polytopic.validation.ValidationException if the view cannot be made of it
     */
    public static Optional<ChangeEnvelope> of(BoundFormat value, ReadSettings settings) {
        if (settings.view() == View.MESSAGES) {
            return Optional.empty();
        }
        Problems problems = new Problems();
        Optional<ChangeEnvelope> envelope = switch (Splitting.envelopeOf(value)) {
            case DEBEZIUM -> Optional.of(DebeziumEnvelope.of(value, settings, problems));
            case NONE -> Optional.empty();
            default ->
                Optional.of(new RowEnvelope(
                        value, settings.view(), settings.options().get(OptionTable.UNAVAILABLE_VALUE)));
        };
        if (envelope.isPresent()
                && Stream.of(envelope.get().row().fieldNames()).anyMatch(Change.OP::equalsIgnoreCase)) {
            problems.add("the row has a column " + Change.OP
                    + ", which the view needs for itself; leave it out of the schema");
        }
        problems.throwIfAny();
        return envelope;
    }

    /**
     * Reports why values without an envelope cannot have a view. Call it only for a table that is being read, since the
     * model may have other topics that do not fit the view.
     */
    public static void checkPlain(BoundFormat value, View view, Problems problems) {
        if (view == View.CHANGES) {
            problems.add("view=changes needs " + DebeziumEnvelope.SHAPE
                    + (value.envelope().isPresent()
                            ? ", but the value's option envelope is none"
                            : ", or the value's option envelope"));
        } else if (view == View.LATEST) {
            problems.check(() -> EnvelopeGuard.checkSchema(value));
        }
    }
}
