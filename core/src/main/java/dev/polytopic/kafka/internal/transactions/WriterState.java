package dev.polytopic.kafka.internal.transactions;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * The driver's entry in the ledger: which versions a writer has finished, and which one it is working on.
 *
 * @param first the first finished version that had rows. Its digest exposes a job that restarts its numbering with
 *     other rows
 * @param finished the most recent finished versions, as ascending ranges
 * @param version the version that was begun last
 * @param partitioningId a random id for one way of splitting the rows among tasks. Each {@link TaskEntry} repeats it,
 *     which tells current entries from old ones. Empty once the version is finished. Stored as {@code layout}
 * @param tasks the number of tasks in that partitioning
 * @param written all messages of a finished version; for an open one, those that earlier partitionings committed
 */
@JsonPropertyOrder({"first", "finished", "version", "layout", "tasks", "written"})
record WriterState(
        First first,
        List<Versions> finished,
        long version,
        @JsonProperty("layout") String partitioningId,
        int tasks,
        Written written) {
    static final WriterState NEW = new WriterState(new First(-1, Digest.NONE), List.of(), -1, "", 0, Written.NOTHING);

    private static final int MAX_RANGES = 32;

    /**
     * A range of consecutive versions.
     *
     * @param first the lowest
     * @param last the highest
     */
    record Versions(long first, long last) {}

    /**
     * A finished version.
     *
     * @param version its number
     * @param digest its messages
     */
    record First(long version, Digest digest) {}

    /** The digest of a finished version. Known only for the latest, and for those up to the first with rows. */
    Optional<Digest> digestOf(long other) {
        if (other == version) {
            return Optional.of(written.digest());
        }
        return other > first.version()
                ? Optional.empty()
                : Optional.of(other == first.version() ? first.digest() : Digest.NONE);
    }

    /** Whether the last version is unfinished. The ledger does not record fencing, since fencing twice does no harm. */
    boolean isOpen() {
        return !partitioningId.isEmpty();
    }

    boolean hasFinished(long other) {
        return finished.stream().anyMatch(range -> other >= range.first() && other <= range.last());
    }

    /** Whether a version is open or finished. One that is too old for the stored ranges counts as finished. */
    boolean hasBegun(long other) {
        return other == version
                || hasFinished(other)
                || (finished.size() == MAX_RANGES
                        && other >= first.version()
                        && other < finished.get(0).first());
    }

    long lastFinished() {
        return finished.isEmpty() ? -1 : finished.get(finished.size() - 1).last();
    }

    WriterState openedAs(long next, int taskCount, Written before) {
        return new WriterState(first, finished, next, UUID.randomUUID().toString(), taskCount, before);
    }

    WriterState finishedWith(Digest all) {
        List<Versions> ranges = new ArrayList<>(finished);
        long from = !ranges.isEmpty() && lastFinished() == version - 1
                ? ranges.remove(ranges.size() - 1).first()
                : version;
        ranges.add(new Versions(from, version));
        // Keep moving "first" forward while it is empty: an empty version cannot tell two series apart.
        boolean isFirst = finished.isEmpty() || (first.digest().messages() == 0 && first.version() == lastFinished());
        return new WriterState(
                isFirst ? new First(version, all) : first,
                List.copyOf(ranges.subList(Math.max(0, ranges.size() - MAX_RANGES), ranges.size())),
                version,
                "",
                0,
                new Written(all, List.of()));
    }
}
