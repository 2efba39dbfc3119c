package dev.polytopic.kafka.internal;

import java.io.Serializable;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Takes one task's messages to Kafka. */
public interface Sender extends AutoCloseable {
    void send(ProducerRecord<byte[], byte[]> message);

    /** Sends a message, unless it is too large for its topic. */
    boolean sendIfItFits(ProducerRecord<byte[], byte[]> message);

    /** Waits until Kafka has acknowledged every message, and returns the receipt for the driver. */
    Serializable finish();

    @Override
    void close();
}
