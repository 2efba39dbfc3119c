package dev.polytopic.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicCollection;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Detects topics that are recreated during a read. Tasks check after each poll, so a JVM shares one client. */
public final class TopicIds {
    /** As long as Kafka's consumer waits for offsets. */
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    private static final long SHARED_SECONDS = 30;

    /** Its lock also guards each client's count of users. */
    private static final Map<KafkaConnection, TopicIds> BY_LOGIN = new HashMap<>();

    private final Admin admin;

    /** A reference count, in which the cache itself counts as one. */
    private int users = 1;

    private TopicIds(KafkaConnection login) {
        admin = Clients.admin(login, TIMEOUT);
        CompletableFuture.delayedExecutor(SHARED_SECONDS, TimeUnit.SECONDS).execute(() -> {
            synchronized (BY_LOGIN) {
                BY_LOGIN.remove(login);
            }
            release();
        });
    }

    /** Those of some topics that now have another id than the one given. A topic that a broker does not know has none. */
    public static Set<String> replacedAmong(KafkaConnection kafka, Map<String, String> ids) {
        KafkaConnection login = LoginProvider.current(kafka);
        TopicIds shared;
        synchronized (BY_LOGIN) {
            shared = BY_LOGIN.computeIfAbsent(login, TopicIds::new);
            shared.users++;
        }
        try {
            return shared.replacedAmong(ids);
        } catch (ExecutionException e) {
            throw new KafkaAccessException("cannot look up the topics' ids on " + kafka + ": " + e.getMessage(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaAccessException("interrupted while trying to look up the topics' ids", e);
        } finally {
            shared.release();
        }
    }

    /** A lookup by id takes one request and one by name takes two, so names are used only for unknown ids. */
    private Set<String> replacedAmong(Map<String, String> ids) throws ExecutionException, InterruptedException {
        Map<Uuid, KafkaFuture<TopicDescription>> byId = admin.describeTopics(TopicCollection.ofTopicIds(
                        ids.values().stream().map(Uuid::fromString).toList()))
                .topicIdValues();
        Set<String> replaced = new TreeSet<>();
        for (Map.Entry<String, String> topic : ids.entrySet()) {
            if (!isFound(requireNonNull(byId.get(Uuid.fromString(topic.getValue()))))
                    && hasOtherId(topic.getKey(), topic.getValue())) {
                replaced.add(topic.getKey());
            }
        }
        return replaced;
    }

    /** Brokers before 3.1 refuse the question, and clients differ in what they throw for an unknown id. */
    private static boolean isFound(KafkaFuture<TopicDescription> byId) throws ExecutionException, InterruptedException {
        try {
            byId.get();
            return true;
        } catch (ExecutionException e) {
            if (e.getCause() instanceof TimeoutException) {
                throw e;
            }
            return false;
        }
    }

    private boolean hasOtherId(String topic, String id) throws ExecutionException, InterruptedException {
        try {
            String present = Cluster.idOf(requireNonNull(
                    admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic)));
            return !present.isEmpty() && !present.equals(id);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof UnknownTopicOrPartitionException) {
                return false;
            }
            throw e;
        }
    }

    private void release() {
        synchronized (BY_LOGIN) {
            if (--users > 0) {
                return;
            }
        }
        admin.close(Duration.ZERO);
    }
}
