package dev.polytopic.kafka.internal.transactions;

import java.io.Serializable;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Identifies an exactly-once write in the ledger, so that a rerun is recognized as the same write.
 *
 * <p>A stream with a new checkpoint counts its batches from 0 again, and those must not pass for reruns. So a stream's
 * writer name includes the stream's id. But {@code foreachBatch} may hand the write to another thread, which cannot
 * know that id and uses the bare {@code txnAppId}. A batch therefore looks for its version under both names.
 *
 * @param writer the name of a series of writes: a {@code txnAppId}, a stream's id, or both
 * @param version the write's number in that series
 * @param isInStream whether the versions are a stream's batch ids
 * @param appId a batch's {@code txnAppId}; null for a sink, which always knows its stream
 */
public record WriteName(
        String writer,
        long version,
        boolean isInStream,
        @Nullable String appId) implements Serializable {
    /** What every transactional id starts with. */
    static final String PREFIX = "polytopic-write-";

    private static final String DRIVER = "/driver";
    private static final Pattern STREAMS_DRIVER = Pattern.compile("@[0-9a-f-]{36}" + DRIVER);

    /** The name of a batch, which may be written by a stream's {@code foreachBatch}. */
    public static WriteName of(String appId, @Nullable String streamId, long version) {
        return new WriteName(writerOf(appId, streamId), version, streamId != null, appId);
    }

    /** The name of a batch on a thread that inherited a stream's id, which may be the id of a different stream. */
    public static WriteName ofUnknownStream(String appId, long version) {
        return new WriteName(appId, version, true, appId);
    }

    /** The name of a micro-batch that a stream hands to its sink. */
    public static WriteName ofSink(@Nullable String appId, String streamId, long batch) {
        return new WriteName(writerOf(appId, streamId), batch, true, null);
    }

    private static String writerOf(@Nullable String appId, @Nullable String streamId) {
        return Stream.of(appId, streamId).filter(Objects::nonNull).collect(Collectors.joining("@"));
    }

    /** The transactional id of a writer's driver, which is also its key in the ledger. */
    static String driverIdOf(String writer) {
        return PREFIX + writer + DRIVER;
    }

    String driverId() {
        return driverIdOf(writer);
    }

    /** A task's transactional id. It is the same for every attempt and version, so each fences the earlier ones. */
    String taskId(int task) {
        return PREFIX + writer + "/" + task;
    }

    /** Whether an id is this writer's driver, or the driver of the same {@code txnAppId} under its other name. */
    boolean mayBeBegunBy(String id) {
        if (id.equals(driverId()) || appId == null) {
            return id.equals(driverId());
        }
        String start = PREFIX + appId;
        return writer.equals(appId)
                ? id.startsWith(start)
                        && STREAMS_DRIVER.matcher(id.substring(start.length())).matches()
                : id.equals(driverIdOf(appId));
    }

    /** Picks the writer name: this one, or the {@code txnAppId}'s other name if the version was begun there. */
    WriteName resolveAgainst(Ledger.Entries drivers) {
        // If several streams have used this txnAppId, the one that wrote last has the current checkpoint.
        String otherId = drivers.lastOf(id -> !id.equals(driverId())).orElse(null);
        if (otherId == null) {
            return this;
        }
        WriterState own = drivers.stateOf(driverId());
        WriterState other = drivers.stateOf(otherId);
        boolean belongsToOther;
        if (drivers.lastOf(id -> true).orElseThrow().equals(otherId)) {
            // The other name wrote last. If it left a version open, only that name can finish it before the next
            // begins.
            belongsToOther = other.hasBegun(version) || (other.isOpen() && !own.hasBegun(version));
        } else {
            // This name wrote last. If the other name also has our latest version, we have started counting anew, and
            // its versions belong to the old series.
            belongsToOther = other.hasBegun(version) && !own.hasBegun(version) && !other.hasBegun(own.version());
        }
        String otherWriter = otherId.substring(PREFIX.length(), otherId.length() - DRIVER.length());
        return new WriteName(belongsToOther ? otherWriter : writer, version, true, appId);
    }

    @Override
    public String toString() {
        return (isInStream ? "batch " : "version ") + version + " of " + writer;
    }
}
