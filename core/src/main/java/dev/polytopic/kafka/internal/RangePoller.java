package dev.polytopic.kafka.internal;

import dev.polytopic.connection.KafkaConnection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Polls one range of offsets on a consumer of the {@link ConsumerPool}, for as long as that goes smoothly. It gives up at any failure
 * or stall, and leaves it to its caller to tell lost data from an outage. One thread uses it at a time.
 */
public final class RangePoller implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(RangePoller.class.getName());
    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final String FETCH_BYTES = "max.partition.fetch.bytes";

    /** A consumer cannot be told where to stop, so it unpacks few records at a time. */
    private static final int POLL_RECORDS = 500;

    private static final int MOST_RECORDS = 10_000;

    /** A range that would take more fetches than this has large records, and moves on to the largest fetches. */
    private static final int MANY_FETCHES = 8;

    private static final long LARGEST_FETCH_BYTES = 4 << 20;

    private final TopicPartition partition;
    private final long until;
    private final Map<String, Object> planned;
    private final KafkaConnection kafka;
    private Map<String, Object> properties;
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;
    private long position;

    /**
     * Kafka is not yet contacted.
     *
     * @param planned the properties of a consumer that fails at an offset out of range
     * @param kafka the user's own properties, which hold
     */
    public RangePoller(
            TopicPartition partition, OffsetRange range, Map<String, Object> planned, KafkaConnection kafka) {
        this.partition = partition;
        this.planned = planned;
        this.kafka = kafka;
        position = range.from();
        until = range.until();
        properties = propertiesFor(fetchBytesFor(range));
    }

    /** Whatever is fetched past a range's end is wasted. There are only three sizes, since each needs its own consumers. */
    private static long fetchBytesFor(OffsetRange range) {
        return range.size() <= 2_000 ? 256 << 10 : range.size() <= 32_000 ? 1 << 20 : LARGEST_FETCH_BYTES;
    }

    private Map<String, Object> propertiesFor(long fetchBytes) {
        long plannedBytes = Long.parseLong(
                planned.getOrDefault(FETCH_BYTES, fetchBytes).toString().strip());
        Map<String, String> fitted = new HashMap<>();
        fitted.put(FETCH_BYTES, Long.toString(Math.min(plannedBytes, fetchBytes)));
        fitted.put("max.poll.records", Integer.toString(POLL_RECORDS));
        // The records are there already, and a fetch that waited at a partition's end would hold up the next.
        fitted.put("fetch.max.wait.ms", "0");
        fitted.keySet().removeAll(kafka.clientProperties().keySet());
        Map<String, Object> all = new HashMap<>(planned);
        all.putAll(fitted);
        return all;
    }

    /** The offset that follows all that {@link #poll} has given. It passes transactions' markers and aborted records too. */
    public long position() {
        return position;
    }

    /**
     * The next records, from about one fetch, which may be none. Empty if it gives up.
     *
     * @throws InterruptException if the thread is interrupted
     */
    public Optional<List<ConsumerRecord<byte[], byte[]>>> poll() {
        long start = position;
        try {
            List<ConsumerRecord<byte[], byte[]>> records = fetch();
            if (position > start && until - position > MANY_FETCHES * (position - start)) {
                enlargeFetches();
            }
            return position == start ? Optional.empty() : Optional.of(records);
        } catch (InterruptException stop) {
            throw stop;
        } catch (KafkaException failure) {
            LOG.log(System.Logger.Level.DEBUG, "A shared consumer has failed on " + partition, failure);
            return Optional.empty();
        } finally {
            // One that has failed or stalled would hold up the next range too.
            if (position == start && consumer != null) {
                ConsumerPool.discard(consumer);
                consumer = null;
            }
        }
    }

    private List<ConsumerRecord<byte[], byte[]>> fetch() {
        KafkaConsumer<byte[], byte[]> assigned = assigned();
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        List<ConsumerRecord<byte[], byte[]>> polled;
        long reached;
        do {
            polled = assigned.poll(records.isEmpty() ? PATIENCE : Duration.ZERO).records(partition);
            records.addAll(polled);
            reached = assigned.position(partition, PATIENCE);
        } while (polled.size() == POLL_RECORDS && reached < until && records.size() < MOST_RECORDS);
        records.removeIf(record -> record.offset() >= until);
        position = Math.min(reached, until);
        return records;
    }

    private void enlargeFetches() {
        Map<String, Object> larger = propertiesFor(LARGEST_FETCH_BYTES);
        if (!larger.equals(properties)) {
            close();
            properties = larger;
        }
    }

    private KafkaConsumer<byte[], byte[]> assigned() {
        if (consumer == null) {
            consumer = ConsumerPool.borrow(properties);
            consumer.assign(List.of(partition));
            consumer.seek(partition, position);
        }
        return consumer;
    }

    @Override
    public void close() {
        KafkaConsumer<byte[], byte[]> borrowed = consumer;
        consumer = null;
        if (borrowed != null) {
            ConsumerPool.giveBack(properties, borrowed);
        }
    }
}
