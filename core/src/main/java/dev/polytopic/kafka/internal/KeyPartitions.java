package dev.polytopic.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.polytopic.connection.KafkaConnection;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.commons.codec.digest.MurmurHash2;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds which partitions can hold a key, so that a search need not read all. Kafka does not record a topic's
 * partitioner, so this infers it from the oldest and the newest messages of every partition.
 */
public final class KeyPartitions {
    private static final int OFFSETS_AT_EACH_END = 100;
    private static final String FETCH_BYTES = "max.partition.fetch.bytes";

    /** With fewer partitions, at most half of the keys would land where they do. This many are no accident. */
    private static final int CONVINCING_KEYS = 16;

    private final int count;
    private final Map<Integer, List<ConsumerRecord<byte[], byte[]>>> oldest = new HashMap<>();
    private final List<Integer> seenWhole = new ArrayList<>();
    private final List<ConsumerRecord<byte[], byte[]>> keyed = new ArrayList<>();

    /** The default partitioners of the common Kafka clients. */
    enum Partitioner {
        /** That of Java's client. */
        MURMUR2 {
            @Override
            int partitionOf(byte[] key, int partitions) {
                return (MurmurHash2.hash32(key, key.length, 0x9747b28c) & Integer.MAX_VALUE) % partitions;
            }
        },
        /** That of librdkafka, and so of Confluent's clients for Python, Go and .NET. */
        CRC32 {
            @Override
            int partitionOf(byte[] key, int partitions) {
                CRC32 sum = new CRC32();
                sum.update(key);
                return (int) (sum.getValue() % partitions);
            }
        },
        /** That of Sarama. */
        FNV1A {
            @Override
            int partitionOf(byte[] key, int partitions) {
                int hash = 0x811c9dc5;
                for (byte part : key) {
                    hash = (hash ^ (part & 0xff)) * 0x01000193;
                }
                return Math.abs(hash % partitions);
            }
        };

        abstract int partitionOf(byte[] key, int partitions);
    }

    /** Samples some offsets of all of a topic's partitions. */
    public KeyPartitions(KafkaConnection kafka, Map<TopicPartition, OffsetRange> ranges) {
        count = ranges.size();
        Map<TopicPartition, OffsetRange> first = new HashMap<>();
        Map<TopicPartition, OffsetRange> last = new HashMap<>();
        ranges.forEach((partition, range) -> {
            OffsetRange start = range.before(range.from() + OFFSETS_AT_EACH_END);
            first.put(partition, start);
            last.put(partition, range.notBefore(Math.max(start.until(), range.until() - OFFSETS_AT_EACH_END)));
            oldest.put(partition.partition(), new ArrayList<>());
            if (range.size() <= 2 * OFFSETS_AT_EACH_END) {
                seenWhole.add(partition.partition());
            }
        });
        try (TopicTail sampler = new TopicTail(kafka.withProperty(FETCH_BYTES, String.valueOf(32 << 10)))) {
            sampler.read(first, message -> oldestOf(message.partition()).add(note(message)));
            sampler.read(last, this::note);
        }
    }

    /** The sampled messages that have a key, without their values. */
    public List<ConsumerRecord<byte[], byte[]>> keyed() {
        return keyed;
    }

    /** The partitions that can hold a key, or none if no known partitioner explains the sample. */
    public SortedSet<Integer> of(byte[] key) {
        SortedSet<Integer> partitions = new TreeSet<>();
        Stream.of(Partitioner.values()).filter(this::explainsSample).forEach(partitioner -> {
            partitions.add(partitioner.partitionOf(key, count));
            // Before partitions were added, the key went to another.
            long firstOfLater = Long.MAX_VALUE;
            for (int fewer = count - 1; fewer > 0; fewer--) {
                if (!oldestOf(fewer).isEmpty()) {
                    firstOfLater = Math.min(firstOfLater, oldestOf(fewer).get(0).timestamp());
                }
                int earlier = partitioner.partitionOf(key, fewer);
                if (!isSampledUntil(earlier, firstOfLater)) {
                    partitions.add(earlier);
                }
            }
        });
        return partitions;
    }

    private boolean explainsSample(Partitioner partitioner) {
        return !keyed.isEmpty()
                && keyed.stream()
                        .allMatch(message -> partitioner.partitionOf(message.key(), count) == message.partition());
    }

    /** Whether the sample covers a partition up to a time, and so would show messages of an older partitioning. */
    private boolean isSampledUntil(int partition, long time) {
        List<ConsumerRecord<byte[], byte[]>> messages = oldestOf(partition);
        return seenWhole.contains(partition)
                || (!messages.isEmpty() && messages.get(messages.size() - 1).timestamp() > time)
                || messages.stream()
                                .filter(KeyPartitions::isKeyed)
                                .map(message -> ByteBuffer.wrap(message.key()))
                                .distinct()
                                .count()
                        >= CONVINCING_KEYS;
    }

    private List<ConsumerRecord<byte[], byte[]>> oldestOf(int partition) {
        return requireNonNull(oldest.get(partition));
    }

    /** Keeps a message without its value, which may be large. */
    private ConsumerRecord<byte[], byte[]> note(ConsumerRecord<byte[], byte[]> message) {
        ConsumerRecord<byte[], byte[]> light = new ConsumerRecord<>(
                message.topic(),
                message.partition(),
                message.offset(),
                message.timestamp(),
                message.timestampType(),
                message.serializedKeySize(),
                0,
                message.key(),
                new byte[0],
                message.headers(),
                message.leaderEpoch());
        if (isKeyed(light)) {
            keyed.add(light);
        }
        return light;
    }

    /** librdkafka sends an empty key to any partition. */
    private static boolean isKeyed(ConsumerRecord<byte[], byte[]> message) {
        return message.key() != null && message.key().length > 0;
    }
}
