package dev.polytopic.registry;

import java.util.concurrent.TimeUnit;

/**
 * Throttles registry lookups once many ids have proved unknown, as in a topic full of garbage. Only the registry can
 * tell a bad id from a new one, so lookups are delayed but never skipped. Thread-safe.
 */
final class MissBudget {
    private static final long NANOS_PER_MISS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long BURST_NANOS = 100 * NANOS_PER_MISS;

    private long paidOffAt;

    MissBudget(long now) {
        paidOffAt = now;
    }

    /** Counts a request as a miss, and gives how long it must wait. */
    synchronized long spend(long now) {
        long debt = Math.max(0, paidOffAt - now) + NANOS_PER_MISS;
        paidOffAt = now + debt;
        return Math.max(0, debt - BURST_NANOS);
    }

    /** Takes back a request that found its schema. */
    synchronized void refund() {
        paidOffAt -= NANOS_PER_MISS;
    }
}
