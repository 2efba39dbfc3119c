package dev.polytopic.spark.errors;

import java.util.Optional;

/**
 * What one replay did with each dead letter.
 *
 * @param sent those sent back to their topics now
 * @param alreadySent those that an earlier replay sent, and further copies of one message
 * @param stillBad those that still do not parse; a later replay tries them again
 * @param skipped those that cannot go back: rows that a writer could not serialize, and messages whose topic is
 *     outside the model, is gone, or refuses their size; a later replay tries them again
 * @param firstCause where the first of those still bad came from, and why it does not parse under today's model
 * @param cameBack copies from an earlier replay that are dead letters again although they parse, most likely because
 *     the job that reads them still has the old model; only {@code Replayer.again} sends them
 */
public record ReplayReport(
        long sent, long alreadySent, long stillBad, long skipped, Optional<String> firstCause, long cameBack) {
    /** Of a replay that found no message that came back. */
    public ReplayReport(long sent, long alreadySent, long stillBad, long skipped, Optional<String> firstCause) {
        this(sent, alreadySent, stillBad, skipped, firstCause, 0);
    }
}
