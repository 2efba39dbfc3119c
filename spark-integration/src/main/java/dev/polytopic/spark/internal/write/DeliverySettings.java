package dev.polytopic.spark.internal.write;

import dev.polytopic.kafka.internal.transactions.WriteName;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A write's delivery guarantee, and the name by which an exactly-once write recognizes a rerun.
 *
 * @param isExactlyOnce false for at-least-once
 * @param appId the {@code txnAppId}
 * @param version the {@code txnVersion}
 */
public record DeliverySettings(
        boolean isExactlyOnce,
        @Nullable String appId,
        @Nullable Long version) {
    /** The default. */
    public static final DeliverySettings AT_LEAST_ONCE = new DeliverySettings(false, null, null);

    /** Bounded, since it becomes part of a transactional id, which is a key in the broker's log and in the ledger. */
    private static final int MAX_APP_ID = 200;

    /** Reports the settings that are wrong for a batch, or for a stream. */
    void check(boolean isStream, Problems problems) {
        if (!isExactlyOnce && (appId != null || version != null)) {
            problems.add("txnAppId and txnVersion name an exactly-once write; set delivery to exactly-once");
        } else if (isExactlyOnce && isStream && version != null) {
            problems.add("a stream's versions are its micro-batches; leave out txnVersion");
        } else if (isExactlyOnce && !isStream && (appId == null || version == null)) {
            problems.add(
                    "an exactly-once batch needs txnAppId and txnVersion, by which a later run knows it; within foreachBatch, the version is the batch's id");
        }
        if (appId != null && (appId.isBlank() || appId.length() > MAX_APP_ID)) {
            problems.add("txnAppId must have from 1 to " + MAX_APP_ID + " characters");
        }
        if (version != null && version < 0) {
            problems.add("txnVersion must be at least 0, found " + version);
        }
    }

    /** The name of the write that this thread is about to run. The settings must have passed their check. */
    WriteName nameHere() {
        SparkContext spark = SparkSession.active().sparkContext();
        String stream = spark.getLocalProperty(Catalyst.QUERY_ID);
        if (appId != null && version != null) {
            // A pooled thread inherits the id of whichever stream first used it, and keeps it for ever. So trust the id
            // only on the stream's own thread, whose name contains it.
            return stream == null || Thread.currentThread().getName().contains(stream)
                    ? WriteName.of(appId, stream, version)
                    : WriteName.ofUnknownStream(appId, version);
        }
        String batch = spark.getLocalProperty("streaming.sql.batchId");
        if (stream == null || batch == null) {
            throw new ValidationException("an exactly-once stream needs micro-batches; choose another trigger");
        }
        return WriteName.ofSink(appId, stream, Long.parseLong(batch));
    }
}
