package dev.polytopic.spark.internal.write;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.FirstFailure;
import dev.polytopic.kafka.internal.MessageLimits;
import dev.polytopic.kafka.internal.Sender;
import java.io.Serializable;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;

/** Sends as Spark's own sink does: what a failed task has sent stays, and its next attempt sends it again. */
final class AtLeastOnceSender implements Sender {
    private final PooledProducer producer;
    private final MessageLimits limits;
    private final FirstFailure failure = new FirstFailure(metadata -> {});

    AtLeastOnceSender(KafkaConnection kafka, MessageLimits limits) {
        this.producer = new PooledProducer(kafka);
        this.limits = limits;
    }

    @Override
    public void send(ProducerRecord<byte[], byte[]> message) {
        send(message, MessageLimits.KAFKAS_DEFAULT);
    }

    @Override
    public boolean sendIfItFits(ProducerRecord<byte[], byte[]> message) {
        try {
            send(message, MessageLimits.ALWAYS_FITS);
            return true;
        } catch (KafkaAccessException e) {
            // An earlier message's failure must fail the task, since it is too late to make that one a dead letter.
            failure.throwIfAny();
            if (e.getCause() instanceof RecordTooLargeException) {
                return false;
            }
            throw e;
        }
    }

    /** Compression may make a large message fit, so a doubtful one is sent alone and the broker decides. */
    private void send(ProducerRecord<byte[], byte[]> message, int unknownLimit) {
        if (!limits.mayRefuse(message, unknownLimit)) {
            failure.watch(producer.get(), message);
            return;
        }
        flush();
        FirstFailure own = new FirstFailure(metadata -> {});
        own.watch(producer.get(), message);
        producer.get().flush();
        own.throwIfAny();
    }

    @Override
    public Serializable finish() {
        flush();
        return "";
    }

    private void flush() {
        producer.get().flush();
        failure.throwIfAny();
    }

    @Override
    public void close() {
        producer.close();
    }
}
