package dev.polytopic.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.polytopic.kafka.internal.ConsumerPool;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.spark.sql.kafka010.consumer.InternalKafkaConsumerPool;
import org.apache.spark.sql.kafka010.consumer.KafkaDataConsumer$;

/** Looks at the threads and the consumers that fetch for this JVM's tasks. */
final class Fetchers {
    private Fetchers() {}

    static List<Thread> threads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("polytopic-fetch-"))
                .toList();
    }

    /** Waits until the one fetcher has no more room. */
    static void awaitFull() {
        await().pollInterval(Duration.ofMillis(10))
                .until(() ->
                        threads().stream().map(Fetchers::waitsForRoom).toList().equals(List.of(true)));
    }

    /** A fetcher also waits for the answer about its topic's id. */
    private static boolean waitsForRoom(Thread fetcher) {
        return fetcher.getState() == Thread.State.WAITING
                && Stream.of(fetcher.getStackTrace())
                        .anyMatch(call -> call.getClassName().endsWith(".ReadAhead")
                                && call.getMethodName().equals("add"));
    }

    /** The consumers that tasks have taken from our pool or Spark's, and not given back. */
    static int borrowedConsumers() {
        try {
            Method pool = KafkaDataConsumer$.class.getDeclaredMethod("consumerPool");
            pool.setAccessible(true);
            return ConsumerPool.borrowed()
                    + ((InternalKafkaConsumerPool) pool.invoke(KafkaDataConsumer$.MODULE$)).numActive();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A job's caller hears of a kill before its tasks have ended. */
    static void assertAllEnd() {
        await().pollDelay(Duration.ZERO).untilAsserted(() -> {
            assertThat(threads()).isEmpty();
            assertThat(borrowedConsumers()).isZero();
        });
    }

    /** What all consumers have ever polled of a topic. */
    static long polledBytes(String topic) {
        try {
            MBeanServer server = ManagementFactory.getPlatformMBeanServer();
            String pattern = "kafka.consumer:type=consumer-fetch-manager-metrics,client-id=*,topic=" + topic;
            long bytes = 0;
            for (ObjectName name : server.queryNames(new ObjectName(pattern), null)) {
                bytes += ((Number) server.getAttribute(name, "bytes-consumed-total")).longValue();
            }
            return bytes;
        } catch (JMException e) {
            throw new IllegalStateException(e);
        }
    }
}
