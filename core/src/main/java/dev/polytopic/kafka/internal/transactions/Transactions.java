package dev.polytopic.kafka.internal.transactions;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Clients;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;

/** Creates, fences and closes the transactional producers of exactly-once writes. */
final class Transactions {
    /**
     * A whole task is one transaction, so it gets more than Kafka's default minute. The short back-off retries a busy
     * coordinator sooner.
     */
    private static final Map<String, String> DEFAULTS =
            Map.of("transaction.timeout.ms", "300000", "retry.backoff.ms", "10");

    private Transactions() {}

    /** Starts a producer with a transactional id. Kafka fences the id's previous producer, and ends its transaction. */
    static KafkaProducer<byte[], byte[]> takeOver(KafkaConnection kafka, String id) {
        KafkaProducer<byte[], byte[]> producer = Clients.transactionalProducer(
                kafka.withProperties(DEFAULTS).withProperties(kafka.clientProperties()), id);
        try {
            producer.initTransactions();
            return producer;
        } catch (RuntimeException e) {
            producer.close(Duration.ZERO);
            throw e;
        }
    }

    static void fence(KafkaConnection kafka, String id) {
        close(takeOver(kafka, id));
    }

    /** How long to wait for another producer's open transaction, which blocks every {@code read_committed} consumer. */
    static Duration patience(KafkaConnection kafka) {
        return Duration.ofMillis(Long.parseLong(kafka.clientProperties()
                .getOrDefault("default.api.timeout.ms", "30000")
                .strip()));
    }

    /** Describes an open transaction that we gave up waiting for. */
    static String openAt(TopicPartition partition, long offset) {
        return "another producer holds a transaction open on " + partition + ", from offset " + offset
                + " (kafka-transactions.sh describe-producers shows which)";
    }

    /**
     * Closing aborts an open transaction, which would otherwise block consumers. A killed task is interrupted, so the
     * flag is cleared until the producer has closed.
     */
    static void close(KafkaProducer<byte[], byte[]> producer) {
        boolean interrupted = Thread.interrupted();
        try {
            Clients.close(producer);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
