package dev.polytopic.kafka.internal.transactions;

import java.io.Serializable;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What tells one exactly-once write from every other.
 *
 * <p>A new checkpoint counts its batches from 0 again, so what a stream writes is noted under a writer that has the
 * stream's id in its name. Other threads cannot know that id, and use the bare {@code txnAppId}. A batch therefore looks
 * for its version under both writers, and only begins under its own if neither has it.
 *
 * @param writer the name of a series of writes: a {@code txnAppId}, a stream's id, or both
 * @param version the write's place in that series
 * @param isInStream whether a stream's checkpoint stands behind the versions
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

    /** The name of a batch on a thread that some stream has started, though not surely the one whose batch this is. */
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

    /** The same of a task. Every attempt of it, in every version, has this id and so fences those before. */
    String taskId(int task) {
        return PREFIX + writer + "/" + task;
    }

    /** Whether an id is that of a driver which may have begun this write, on this thread or another. */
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

    /** This write under the writer that it belongs to, given the entries of the drivers that may have begun it. */
    WriteName resolveAgainst(Ledger.Entries drivers) {
        // Of several streams, the one that wrote last has the present checkpoint.
        String otherId = drivers.lastOf(id -> !id.equals(driverId())).orElse(null);
        if (otherId == null) {
            return this;
        }
        WriterState own = drivers.stateOf(driverId());
        WriterState other = drivers.stateOf(otherId);
        boolean belongsToOther;
        if (drivers.lastOf(id -> true).orElseThrow().equals(otherId)) {
            // An open version must be finished before the next, which only its own writer can see to.
            belongsToOther = other.hasBegun(version) || (other.isOpen() && !own.hasBegun(version));
        } else {
            // Where both have the same version, this writer has started over, and the other's versions are of the past.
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
