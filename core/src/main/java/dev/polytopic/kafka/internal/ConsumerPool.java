package dev.polytopic.kafka.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/**
 * The consumers that this JVM's tasks share. One serves any partition, so a thousand partitions need no more connections than one.
 * Thread-safe.
 */
public final class ConsumerPool {
    private static final int MOST_IDLE = Math.max(16, 3 * Runtime.getRuntime().availableProcessors());
    private static final Duration IDLE_TIME = Duration.ofMinutes(5);

    /** The most recently used comes first. */
    private static final Deque<Idle> IDLE = new ArrayDeque<>();

    private static final AtomicInteger BORROWED = new AtomicInteger();

    /** To close a consumer may wait for a broker, which no task should. */
    private static final ScheduledExecutorService CLOSER = startCloser();

    private record Idle(Map<String, Object> properties, KafkaConsumer<byte[], byte[]> consumer, long sinceNanos) {}

    private ConsumerPool() {}

    /** How many consumers are in use now. */
    public static int borrowed() {
        return BORROWED.get();
    }

    /**
     * A consumer with no partition. The {@code group.id} only keeps queries apart, so that none gets what another has fetched: the
     * consumer itself has no group, and so looks for no coordinator.
     */
    static KafkaConsumer<byte[], byte[]> borrow(Map<String, Object> properties) {
        synchronized (IDLE) {
            for (Iterator<Idle> idle = IDLE.iterator(); idle.hasNext(); ) {
                Idle candidate = idle.next();
                if (candidate.properties().equals(properties)) {
                    idle.remove();
                    BORROWED.incrementAndGet();
                    return candidate.consumer();
                }
            }
        }
        Map<String, Object> withoutGroup = new HashMap<>(properties);
        withoutGroup.keySet().removeIf(name -> name.startsWith("group."));
        KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(withoutGroup);
        BORROWED.incrementAndGet();
        return consumer;
    }

    /** Takes a consumer back, and drops what it has fetched. */
    static void giveBack(Map<String, Object> properties, KafkaConsumer<byte[], byte[]> consumer) {
        BORROWED.decrementAndGet();
        consumer.unsubscribe();
        synchronized (IDLE) {
            IDLE.addFirst(new Idle(properties, consumer, System.nanoTime()));
        }
        evict();
    }

    /** Closes a consumer that has failed. */
    static void discard(KafkaConsumer<byte[], byte[]> consumer) {
        BORROWED.decrementAndGet();
        closeLater(consumer);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs for as long as the JVM does.
    private static ScheduledExecutorService startCloser() {
        ScheduledExecutorService closer = Executors.newSingleThreadScheduledExecutor(work -> {
            Thread thread = new Thread(work, "polytopic-consumer-pool");
            thread.setDaemon(true);
            return thread;
        });
        closer.scheduleWithFixedDelay(ConsumerPool::evict, 1, 1, TimeUnit.MINUTES);
        return closer;
    }

    private static void evict() {
        synchronized (IDLE) {
            while (IDLE.size() > MOST_IDLE
                    || (!IDLE.isEmpty() && System.nanoTime() - IDLE.getLast().sinceNanos() > IDLE_TIME.toNanos())) {
                closeLater(IDLE.removeLast().consumer());
            }
        }
    }

    private static void closeLater(KafkaConsumer<byte[], byte[]> consumer) {
        CLOSER.execute(consumer::close);
    }
}
