package dev.polytopic.kafka.internal;

import dev.polytopic.connection.KafkaAccessException;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/** Hands the first failed send from the producer's I/O thread to the task's thread, which throws it. */
public final class FirstFailure {
    private final Consumer<RecordMetadata> onSent;
    private volatile @Nullable KafkaAccessException first;

    /** The callback runs on the producer's I/O thread, for each successful send. */
    public FirstFailure(Consumer<RecordMetadata> onSent) {
        this.onSent = onSent;
    }

    /** Sends a message, and throws if this or an earlier one is known to have failed. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
    public void watch(KafkaProducer<byte[], byte[]> producer, ProducerRecord<byte[], byte[]> message) {
        throwIfAny();
        String topic = message.topic();
        producer.send(message, (metadata, refusal) -> {
            if (refusal == null) {
                onSent.accept(metadata);
            } else if (first == null) {
                first = new KafkaAccessException(
                        "cannot send to " + topic + ": " + refusal.getMessage()
                                + (refusal instanceof RecordTooLargeException
                                        ? " Raise the topic's max.message.bytes, or name a dead-letter topic for such rows"
                                        : ""),
                        refusal);
            }
        });
    }

    public void throwIfAny() {
        KafkaAccessException failure = first;
        if (failure != null) {
            throw failure;
        }
    }
}
