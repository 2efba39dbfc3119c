package dev.polytopic.kafka.internal.transactions;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.kafka.internal.FirstFailure;
import dev.polytopic.kafka.internal.MessageLimits;
import dev.polytopic.kafka.internal.Sender;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.jspecify.annotations.Nullable;

/**
 * Sends one task's messages exactly once, however often Spark retries the task. The messages and the task's
 * {@link TaskEntry} go into one transaction.
 *
 * <p>Each attempt first fences the earlier attempts, so that none can commit later, and only then looks for their
 * entry. If there is one, it sends nothing, and only checks that it has the same messages.
 */
final class TransactionalSender implements Sender {
    private final TaskOrders orders;
    private final int task;
    private final boolean isFirstAttempt;
    private final MessageLimits limits;
    private final Map<String, Long> topicHashes = new HashMap<>();
    private final Map<Integer, Long> leftOut = new HashMap<>();

    /** The first and the last offset in each partition. The producer's thread writes here until it is flushed. */
    private final Map<TopicPartition, long[]> offsets = new ConcurrentHashMap<>();

    private final FirstFailure failure = new FirstFailure(this::note);
    private TopicPartition notedPartition = new TopicPartition("", -1);
    private long[] notedOffsets = new long[2];
    private boolean hasBegun;
    private @Nullable KafkaProducer<byte[], byte[]> producer;

    /** The digest of what an earlier attempt or run of this task committed; null if none did. */
    private @Nullable Digest committed;

    private long messages;
    private long hash;

    /**
     * What a task reports to the driver.
     *
     * @param digest of its messages, without those that it skipped
     * @param leftOut how many rows it skipped for each of the {@link FoundMessages}, by that message's index
     */
    record Receipt(Digest digest, Map<Integer, Long> leftOut) implements Serializable {}

    TransactionalSender(TaskOrders orders, int task, boolean isFirstAttempt, MessageLimits limits) {
        this.isFirstAttempt = isFirstAttempt;
        this.orders = orders;
        this.task = task;
        this.limits = limits;
        committed = orders.committedTasks().get(task);
    }

    @Override
    public void send(ProducerRecord<byte[], byte[]> message) {
        long own = Digest.hashOf(
                topicHashes.computeIfAbsent(message.topic(), Digest::hashOf),
                message.key(),
                message.value(),
                message.headers());
        int found = orders.found().indexOf(own);
        if (found >= 0) {
            leftOut.merge(found, 1L, Long::sum);
            return;
        }
        messages++;
        hash += own;
        try {
            begin();
            if (producer != null) {
                failure.watch(producer, message);
                if (limits.mayRefuse(message, MessageLimits.KAFKAS_DEFAULT)) {
                    producer.flush();
                }
            }
        } catch (KafkaException | KafkaAccessException e) {
            throw explained(e);
        }
    }

    /** If the broker rejected a message, the whole transaction would abort. So we judge by the uncompressed size. */
    @Override
    public boolean sendIfItFits(ProducerRecord<byte[], byte[]> message) {
        boolean fits =
                MessageLimits.sizeOf(message) <= limits.byTopic().getOrDefault(message.topic(), Integer.MAX_VALUE);
        if (fits) {
            send(message);
        }
        return fits;
    }

    @Override
    public Receipt finish() {
        Digest digest = new Digest(messages, hash);
        try {
            // A retry without rows must still check whether an earlier attempt committed some. A first attempt need
            // not.
            if (!isFirstAttempt) {
                begin();
            }
            if (producer != null) {
                commit(producer, digest);
            }
        } catch (KafkaException | KafkaAccessException e) {
            throw explained(e);
        }
        if (committed != null && !committed.equals(digest)) {
            throw DeliveryException.otherRows(orders.name(), committed, digest);
        }
        return new Receipt(digest, leftOut);
    }

    @Override
    public void close() {
        if (producer != null) {
            Transactions.close(producer);
            producer = null;
        }
    }

    /** Begins the transaction at the first message, unless the version is finished or this task has committed. */
    private void begin() {
        if (hasBegun || committed != null || orders.partitioningId().isEmpty()) {
            return;
        }
        hasBegun = true;
        String id = orders.name().taskId(task);
        String driver = orders.name().driverId();
        KafkaProducer<byte[], byte[]> own = Transactions.takeOver(orders.kafka(), id);
        producer = own;
        Ledger.Entries since =
                Ledger.read(orders.kafka(), Ledger.Entries.from(orders.ledgerOffset()), Set.of(id, driver)::contains);
        // The driver writes another entry only when the run is over, so this task is a zombie.
        if (since.byId().containsKey(driver)) {
            throw new DeliveryException("this task of " + orders.name()
                    + " sends nothing, since its write has ended or another run has taken over");
        }
        committed = since.taskEntryOf(id).map(entry -> entry.written().digest()).orElse(null);
        if (committed == null) {
            own.beginTransaction();
        } else {
            close();
        }
    }

    private void commit(KafkaProducer<byte[], byte[]> own, Digest digest) {
        own.flush();
        List<Written.Span> spans = offsets.entrySet().stream()
                .map(span -> new Written.Span(
                        span.getKey().topic(), span.getKey().partition(), span.getValue()[0], span.getValue()[1] + 1))
                .toList();
        failure.watch(
                own,
                Ledger.record(
                        orders.name().taskId(task),
                        new TaskEntry(orders.partitioningId(), new Written(digest, spans))));
        own.commitTransaction();
    }

    /** Records an acknowledged offset. Acknowledgements come batch by batch, so the last partition is cached. */
    private void note(RecordMetadata metadata) {
        if (metadata.partition() != notedPartition.partition()
                || !metadata.topic().equals(notedPartition.topic())) {
            notedPartition = new TopicPartition(metadata.topic(), metadata.partition());
            notedOffsets = offsets.computeIfAbsent(notedPartition, first -> new long[] {metadata.offset(), 0});
        }
        notedOffsets[1] = metadata.offset();
    }

    private RuntimeException explained(RuntimeException thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof ProducerFencedException
                    || cause instanceof InvalidProducerEpochException
                    || cause instanceof InvalidPidMappingException
                    || cause instanceof InvalidTxnStateException) {
                return new DeliveryException(
                        "Kafka has aborted the transaction of task " + task + " of " + orders.name()
                                + ". Another attempt has taken over, or the task outlasted transaction.timeout.ms; if so, raise that, or use more tasks",
                        thrown);
            }
        }
        return thrown;
    }
}
