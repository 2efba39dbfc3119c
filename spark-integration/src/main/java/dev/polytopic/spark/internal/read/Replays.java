package dev.polytopic.spark.internal.read;

import static java.util.Objects.requireNonNull;

import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.kafka.internal.MessageDecoder;
import dev.polytopic.kafka.internal.Replay;
import dev.polytopic.kafka.internal.ReplayScope;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.row.RowPacker;
import dev.polytopic.validation.internal.Problems;

/** Makes the replay of a reader's dead letters. */
public final class Replays {
    private Replays() {}

    /**
     * Validates the settings and the model.
     *
     * @throws dev.polytopic.validation.ValidationException with the problems
     */
    public static Replay of(ReadSettings settings, ReplayScope scope) {
        Problems problems = new Problems();
        settings.check(problems);
        if (settings.deadLetterTopic() == null) {
            problems.add("there is nothing to replay without a dead-letter topic");
        }
        problems.throwIfAny();
        return new Replay(
                settings.requireKafka(),
                settings.model(),
                requireNonNull(settings.deadLetterTopic()),
                scope,
                Replays::readingOf);
    }

    /** Only Spark knows which JSON a VARIANT accepts. Every other format is checked without loading Spark. */
    private static MessageDecoder.Reading readingOf(BoundFormat format) {
        return format.type().toString().contains("VARIANT")
                ? new RowPacker(format)::pack
                : MessageDecoder.javaValues(format);
    }
}
