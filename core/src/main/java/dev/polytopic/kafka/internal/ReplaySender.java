package dev.polytopic.kafka.internal;

import dev.polytopic.connection.KafkaConnection;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.header.Header;

/** Sends each replayed message in one transaction with the record of its replay, so no crash can repeat it. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed send fails its transaction's commit.
public final class ReplaySender implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(ReplaySender.class.getName());

    /** Commit this often, since a broker aborts a transaction that stays open, by default after a minute. */
    private static final Duration TRANSACTION = Duration.ofMillis(500);

    private final KafkaProducer<byte[], byte[]> producer;
    private final int surelyFits;
    private Instant nextCommit = Instant.MIN;

    /** The connection's {@code batch.size} must be one that every topic takes. */
    public ReplaySender(KafkaConnection kafka, String transactionalId) {
        producer = Clients.transactionalProducer(kafka, transactionalId);
        surelyFits = Integer.parseInt(
                        kafka.clientProperties().getOrDefault("batch.size", "0").strip())
                / 2;
    }

    /** Fences any earlier sender with this id, and ends its transaction. */
    public void start() {
        producer.initTransactions();
        producer.beginTransaction();
    }

    /** Sends a message, unless its topic refuses its size even without the headers that a copy gains. */
    public boolean send(ProducerRecord<byte[], byte[]> message, ProducerRecord<byte[], byte[]> receipt) {
        if (MessageLimits.sizeOf(message) <= surelyFits) {
            producer.send(message);
        } else if (!sendAlone(message) && !sendWithoutReplayHeaders(message)) {
            return false;
        }
        producer.send(receipt);
        return true;
    }

    public void commitIfDue() {
        if (Instant.now().isAfter(nextCommit)) {
            commit();
        }
    }

    /** Commits the rest. It opens no further transaction, since closing would wait on even an empty one. */
    public void finish() {
        producer.commitTransaction();
    }

    @Override
    public void close() {
        Clients.close(producer);
    }

    private void commit() {
        producer.commitTransaction();
        producer.beginTransaction();
        nextCommit = Instant.now().plus(TRANSACTION);
    }

    private boolean sendWithoutReplayHeaders(ProducerRecord<byte[], byte[]> copy) {
        List<Header> own =
                DeadLetterHeaders.withoutReplayHeaders(List.of(copy.headers().toArray()));
        boolean isSent = sendAlone(
                new ProducerRecord<>(copy.topic(), copy.partition(), copy.timestamp(), copy.key(), copy.value(), own));
        if (isSent) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "The copy of " + DeadLetterHeaders.text(copy.headers(), DeadLetterHeaders.REPLAYED)
                            + " fits its topic only without the headers that a replay adds. If it becomes a dead letter again,"
                            + " the next replay takes it for a new message");
        }
        return isSent;
    }

    /** A rejected message aborts its whole transaction, so a doubtful one starts a new transaction. */
    private boolean sendAlone(ProducerRecord<byte[], byte[]> message) {
        commit();
        CompletableFuture<Boolean> isTooLarge = new CompletableFuture<>();
        producer.send(message, (metadata, failure) -> isTooLarge.complete(failure instanceof RecordTooLargeException));
        producer.flush();
        if (isTooLarge.getNow(false)) {
            producer.abortTransaction();
            producer.beginTransaction();
            return false;
        }
        return true;
    }
}
