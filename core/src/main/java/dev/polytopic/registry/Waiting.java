package dev.polytopic.registry;

import java.util.concurrent.TimeUnit;

/** Waits that end when the task is cancelled. */
final class Waiting {
    private Waiting() {}

    static void pause(long nanos) {
        try {
            TimeUnit.NANOSECONDS.sleep(nanos);
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    static RegistryException interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new RegistryException("interrupted while waiting for the schema registry", cause);
    }
}
