package dev.polytopic.kafka.internal.transactions;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.RangeReader;
import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/**
 * The hashes of the messages that failed runs of a write have committed, read back from their topics. A rerun skips the
 * rows with these hashes, so it may split its rows among tasks in any way.
 */
final class FoundMessages implements Serializable {
    static final FoundMessages NONE = new FoundMessages(new long[0]);

    /** The most messages to read back. Each costs 8 bytes in every task, and more in the tasks' receipts. */
    static final int LIMIT = 2_000_000;

    private static final long serialVersionUID = 1;
    private static final Duration STALL = Duration.ofSeconds(30);

    /** Sorted for binary search. A message that was sent several times is here as often. */
    private final long[] hashes;

    private FoundMessages(long[] hashes) {
        this.hashes = hashes;
    }

    /** Says why the messages cannot be read back. */
    static final class Unreadable extends Exception {
        private static final long serialVersionUID = 1;

        private Unreadable(String reason) {
            super(reason);
        }
    }

    /**
     * Reads the offset ranges that the ledger lists. The result must have the ledger's digest, which proves that no
     * message is missing, and that no aborted or foreign one was counted.
     */
    static FoundMessages readBack(KafkaConnection kafka, Written written, boolean choosesPartitions) throws Unreadable {
        if (written.digest().messages() == 0) {
            return NONE;
        }
        if (choosesPartitions) {
            throw new Unreadable("its rows choose their partitions");
        }
        if (written.digest().messages() > LIMIT || written.spans().isEmpty()) {
            throw new Unreadable("they are too many, or lie in too many partitions");
        }
        try (RangeReader all = RangeReader.ofAll(kafka, STALL);
                RangeReader committed = RangeReader.ofCommitted(kafka, STALL)) {
            // Try read_uncommitted first, since no open transaction blocks it. It also sees aborted messages, so if the
            // digest differs, wait and use read_committed.
            Optional<FoundMessages> found = matching(all, written);
            if (found.isEmpty()) {
                awaitTransactions(committed, written, Transactions.patience(kafka));
                found = matching(committed, written);
            }
            return found.orElseThrow(
                    () -> new Unreadable("some have been deleted or compacted, or another producer's lie among them"));
        } catch (InterruptException stopped) {
            throw stopped;
        } catch (KafkaException e) {
            throw new Unreadable(String.valueOf(e.getMessage()));
        }
    }

    private static Optional<FoundMessages> matching(RangeReader reader, Written written) {
        LongStream.Builder read = LongStream.builder();
        AtomicLong count = new AtomicLong();
        read(reader, written, (record, hash) -> {
            if (count.incrementAndGet() <= written.digest().messages()) {
                read.add(hash);
            }
        });
        long[] hashes = read.build().sorted().toArray();
        return Optional.of(new FoundMessages(hashes))
                .filter(found -> written.digest()
                        .equals(new Digest(count.get(), LongStream.of(hashes).sum())));
    }

    private static void awaitTransactions(RangeReader committed, Written written, Duration patience) throws Unreadable {
        for (Written.Span span : written.spans()) {
            long end = committed.awaitEnd(span.topicPartition(), span.until(), patience);
            if (end < span.until()) {
                throw new Unreadable(
                        Transactions.openAt(span.topicPartition(), end) + ", and they can be once it has ended");
            }
        }
    }

    /** An index that identifies a message, the same for all its copies; negative if the message was not found. */
    int indexOf(long hash) {
        return Arrays.binarySearch(hashes, hash);
    }

    /**
     * Tasks skip every row that matches a found message, even if the input has it more often than Kafka does. Returns
     * how many copies of each hash are therefore still to be sent.
     *
     * @throws DeliveryException if Kafka has a message that this run's rows lack
     */
    Map<Long, Long> missingCopies(WriteName name, List<TransactionalSender.Receipt> receipts) {
        long[] surplus = new long[hashes.length];
        receipts.forEach(receipt -> receipt.leftOut().forEach((index, copies) -> surplus[index] += copies));
        LongStream.of(hashes).forEach(hash -> surplus[indexOf(hash)]--);
        Map<Long, Long> missing = new HashMap<>();
        for (int index = 0; index < surplus.length; index++) {
            if (surplus[index] < 0) {
                throw DeliveryException.otherRows(name, "an earlier run has sent messages that this one lacks");
            }
            if (surplus[index] > 0) {
                missing.put(hashes[index], surplus[index]);
            }
        }
        return missing;
    }

    /** Passes every message in the written ranges, even aborted and foreign ones, to an action with its hash. */
    static void readAll(
            KafkaConnection kafka, Written written, ObjLongConsumer<ConsumerRecord<byte[], byte[]>> action) {
        try (RangeReader reader = RangeReader.ofAll(kafka, STALL)) {
            read(reader, written, action);
        }
    }

    /** Each partition is read in one go, since a seek to each span would fetch the same bytes many times. */
    private static void read(
            RangeReader reader, Written written, ObjLongConsumer<ConsumerRecord<byte[], byte[]>> action) {
        Map<TopicPartition, TreeMap<Long, Long>> endsByStart = new HashMap<>();
        written.spans()
                .forEach(span -> endsByStart
                        .computeIfAbsent(span.topicPartition(), first -> new TreeMap<>())
                        .put(span.from(), span.until()));
        endsByStart.forEach((partition, spans) -> {
            long topic = Digest.hashOf(partition.topic());
            reader.read(partition, spans.firstKey(), spans.lastEntry().getValue(), record -> {
                Map.Entry<Long, Long> span = spans.floorEntry(record.offset());
                if (span != null && record.offset() < span.getValue()) {
                    action.accept(record, Digest.hashOf(topic, record.key(), record.value(), record.headers()));
                }
            });
        });
    }
}
