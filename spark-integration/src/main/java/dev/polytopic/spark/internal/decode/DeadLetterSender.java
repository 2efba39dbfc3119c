package dev.polytopic.spark.internal.decode;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.DeadLetterHeaders;
import dev.polytopic.spark.internal.options.ReadSettings;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Sends one task's dead letters. The task succeeds only once Kafka has acknowledged them all, so whatever the query's
 * sink, offsets never move past a bad message that is not yet in the dead-letter topic.
 */
public final class DeadLetterSender {
    /** A task may decode many partitions, and they share a producer. */
    private static final Map<Use, DeadLetterSender> OPEN = new ConcurrentHashMap<>();

    private final Target target;
    private final KafkaProducer<byte[], byte[]> producer;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    /** Where dead letters go. */
    public record Target(KafkaConnection kafka, String topic) implements Serializable {
        /** A read's target, if it has a dead-letter topic. The topic is created if it is missing. */
        public static Optional<Target> of(ReadSettings settings) {
            return Optional.ofNullable(settings.deadLetterTopic())
                    .map(topic -> Cluster.ask(settings.requireKafka(), cluster -> {
                        cluster.createIfMissing(topic, cluster.deadLetterConfig(topic));
                        return new Target(cluster.forWritingTo(topic::equals), topic);
                    }));
        }
    }

    private record Use(TaskContext task, Target target) {}

    private DeadLetterSender(Target target) {
        this.target = target;
        producer = Clients.producer(target.kafka());
    }

    /** The running task's sender. */
    static DeadLetterSender to(Target target) {
        Use use = new Use(TaskContext.get(), target);
        DeadLetterSender sender = OPEN.get(use);
        if (sender == null) {
            sender = new DeadLetterSender(target);
            OPEN.put(use, sender);
            use.task().addTaskCompletionListener((TaskCompletionListener) sender::finish);
        }
        return sender;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
    void send(byte @Nullable [] key, byte @Nullable [] value, List<Header> original, List<Header> errors) {
        List<Header> headers = new ArrayList<>(DeadLetterHeaders.withoutErrors(original));
        headers.addAll(errors);
        producer.send(
                new ProducerRecord<>(target.topic(), null, key, value, headers),
                (metadata, refusal) -> failure.compareAndSet(null, refusal));
        throwIfRefused();
    }

    private void finish(TaskContext task) {
        OPEN.remove(new Use(task, target));
        try {
            if (!task.isFailed() && !task.isInterrupted()) {
                producer.flush();
                throwIfRefused();
            }
        } finally {
            producer.close(Duration.ZERO);
        }
    }

    private void throwIfRefused() {
        Exception refusal = failure.get();
        if (refusal != null) {
            throw new KafkaAccessException(
                    "cannot send a dead letter to " + target.topic() + ": " + refusal.getMessage(), refusal);
        }
    }
}
