package dev.polytopic.value.internal;

/**
 * Says when a short cut is worth a try. It pauses for more messages after each try in vain, so that a topic of unusual
 * messages is not read twice. Not thread-safe.
 */
public final class Backoff {
    private static final int MAX_PAUSE = 1000;

    /** How many messages go without before the next try. */
    private int waiting;

    private int pause;

    /** Whether to try the next message. */
    public boolean allowsTry() {
        if (waiting == 0) {
            return true;
        }
        waiting--;
        return false;
    }

    public void succeeded() {
        pause >>= 1;
    }

    public void failed() {
        waiting = pause;
        pause = Math.min(2 * pause + 1, MAX_PAUSE);
    }
}
