package dev.polytopic.kafka.internal.monitor;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Cluster;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs admin calls on a background thread, so that no batch waits for them. It connects on first use. */
final class BackgroundAdmin implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofSeconds(10);

    private final KafkaConnection kafka;
    private final ScheduledThreadPoolExecutor thread;
    private volatile @Nullable Cluster cluster;

    BackgroundAdmin(KafkaConnection kafka, String name) {
        this.kafka = kafka;
        thread = new ScheduledThreadPoolExecutor(1, Daemons.named(name)) {
            @Override
            protected void terminated() {
                disconnect();
            }
        };
    }

    /** Runs a call every ten seconds. The call must catch its own failures. */
    @SuppressWarnings("FutureReturnValueIgnored") // It has no result, and ends with the thread.
    void repeat(Runnable call) {
        thread.scheduleWithFixedDelay(call, PAUSE.toMillis(), PAUSE.toMillis(), TimeUnit.MILLISECONDS);
    }

    Future<?> submit(Runnable call) {
        return thread.submit(call);
    }

    /** Only for use on the background thread. */
    Cluster cluster() {
        Cluster before = cluster;
        Cluster present = before == null ? Cluster.patient(kafka) : before.withPresentToken();
        cluster = present;
        return present;
    }

    boolean isClosed() {
        return thread.isShutdown();
    }

    /** Interrupts the running call, without waiting for it. */
    @Override
    public void close() {
        thread.shutdownNow();
    }

    private void disconnect() {
        Cluster last = cluster;
        if (last != null) {
            last.close();
        }
    }
}
