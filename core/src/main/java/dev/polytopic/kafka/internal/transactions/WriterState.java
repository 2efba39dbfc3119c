package dev.polytopic.kafka.internal.transactions;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * The driver's entry in the ledger.
 *
 * @param first the first version that was finished with any rows, by which a series that starts over with other rows is noticed
 * @param finished the latest versions that are written whole, as ascending ranges
 * @param version the version that was begun last
 * @param partitioningId a random name for one way of sharing its rows among tasks, which their markers repeat; empty once it is
 *     finished
 * @param tasks how many tasks those are
 * @param written all of a finished version; of any other, what earlier layouts have sent
 */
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
     * Versions that follow each other.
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

    /** The messages of a finished version, if they are remembered. */
    Optional<Digest> digestOf(long other) {
        if (other == version) {
            return Optional.of(written.digest());
        }
        return other > first.version()
                ? Optional.empty()
                : Optional.of(other == first.version() ? first.digest() : Digest.NONE);
    }

    /** Whether the last version is open or settled. The ledger does not tell those apart, since settling twice does no harm. */
    boolean isOpen() {
        return !partitioningId.isEmpty();
    }

    boolean hasFinished(long other) {
        return finished.stream().anyMatch(range -> other >= range.first() && other <= range.last());
    }

    /** Whether a version is open or finished, or lies among the finished ones whose ranges are forgotten. */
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
        // Every series may start with empty versions, so those cannot tell one from another.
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
