package dev.polytopic.registry;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;

/**
 * Retries a lookup that missed, because a registry replica may lag behind the one that took the registration. A wait
 * that finds nothing also covers everything registered before it began, so for a while afterwards misses do not wait.
 * Thread-safe.
 */
final class ReplicaWait {
    private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int WAITS_IN_A_REST = 10;

    private final long lagNanos;
    private volatile long restEnds = System.nanoTime();

    /** The lag is how far a replica may be behind. */
    ReplicaWait(Duration lag) {
        this.lagNanos = lag.toNanos();
    }

    /**
     * Repeats a lookup that has just missed, until it succeeds or the lag has passed.
     *
     * @param lookUp takes a {@link System#nanoTime}, and must not return a miss that was cached before that time
     */
    <T> Optional<T> retry(LongFunction<Optional<T>> lookUp) {
        long now = System.nanoTime();
        if (now - restEnds < 0) {
            return Optional.empty();
        }
        long deadline = now + lagNanos;
        for (long pause = FIRST_PAUSE_NANOS; now - deadline < 0; pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS)) {
            Waiting.pause(Math.min(pause, deadline - now));
            now = System.nanoTime();
            Optional<T> found = lookUp.apply(now);
            if (found.isPresent()) {
                return found;
            }
        }
        restEnds = now + WAITS_IN_A_REST * lagNanos;
        return Optional.empty();
    }

    /** Allows waiting again, since something has been registered. */
    void renew() {
        restEnds = System.nanoTime();
    }
}
