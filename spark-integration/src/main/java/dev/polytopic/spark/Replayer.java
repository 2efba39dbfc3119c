package dev.polytopic.spark;

import static java.util.Objects.requireNonNull;

import dev.polytopic.kafka.internal.Replay;
import dev.polytopic.kafka.internal.ReplayScope;
import dev.polytopic.spark.errors.ReplayReport;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.read.Replays;
import dev.polytopic.validation.ValidationException;
import java.util.List;
import java.util.Set;

/**
 * A replay of a reader's dead letters, with a choice of which it takes and where they go. Immutable. Whatever the
 * choices of each run, a topic gets a message once. Needs no Spark session.
 */
public final class Replayer {
    private final ReadSettings settings;
    private final ReplayScope scope;

    Replayer(ReadSettings settings, ReplayScope scope) {
        this.settings = settings;
        this.scope = scope;
    }

    /** This replay for the dead letters from some topics, by their own names. The others stay, and are in no count. */
    public Replayer topics(String... topics) {
        if (topics.length == 0) {
            throw new ValidationException("name at least one topic to replay");
        }
        return new Replayer(settings, new ReplayScope(Set.copyOf(List.of(topics)), scope.toTopic(), scope.again()));
    }

    /**
     * This replay, sending to one topic instead of the messages' own. It is created if it is missing. A later replay
     * without this still sends the messages to their own topics.
     */
    public Replayer toTopic(String topic) {
        return new Replayer(settings, new ReplayScope(scope.topics(), requireNonNull(topic, "topic"), scope.again()));
    }

    /** This replay, also sending the messages that {@linkplain ReplayReport#cameBack came back}. */
    public Replayer again() {
        return new Replayer(settings, new ReplayScope(scope.topics(), scope.toTopic(), true));
    }

    /** Sends the dead letters that parse under the reader's model. */
    public ReplayReport run() {
        return reportOf(Replays.of(settings, scope).run());
    }

    /** What {@link #run} would report, unless a topic refuses a message's size. It creates, sends and records nothing. */
    public ReplayReport dryRun() {
        return reportOf(Replays.of(settings, scope).dryRun());
    }

    private static ReplayReport reportOf(Replay.Tally tally) {
        return new ReplayReport(
                tally.sent(),
                tally.alreadySent(),
                tally.stillBad(),
                tally.skipped(),
                tally.firstCause(),
                tally.cameBack());
    }
}
