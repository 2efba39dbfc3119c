package dev.polytopic.cli.discover;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Clients;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicAuthorizationException;

/**
 * Fetches the oldest and the newest messages of every partition. It has no consumer group, and creates no topic. Not
 * thread-safe.
 */
final class Sampler implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(15);
    private static final Duration POLL = Duration.ofMillis(100);

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final int perTopic;

    Sampler(KafkaConnection kafka, int perTopic) {
        this.perTopic = perTopic;
        consumer = Clients.grouplessConsumer(kafka, Map.of("max.partition.fetch.bytes", String.valueOf(128 << 10)));
    }

    /** The number of partitions of each topic that the login may see. */
    SortedMap<String, Integer> topics() {
        SortedMap<String, Integer> topics = new TreeMap<>();
        consumer.listTopics(TIMEOUT).forEach((name, partitions) -> topics.put(name, partitions.size()));
        return topics;
    }

    /** Fills the samples of some topics, all at once. */
    void fill(List<TopicSample> topics) {
        Map<TopicPartition, TopicSample> owners = new HashMap<>();
        topics.forEach(sample -> IntStream.range(0, sample.partitions)
                .forEach(index -> owners.put(new TopicPartition(sample.topic, index), sample)));
        consumer.assign(owners.keySet());
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(owners.keySet(), TIMEOUT);
        Map<TopicPartition, Long> ends = consumer.endOffsets(owners.keySet(), TIMEOUT);
        Map<TopicPartition, Stretch> newest = new HashMap<>();
        Map<TopicPartition, Stretch> oldest = new HashMap<>();
        Map<String, Long> filled = owners.keySet().stream()
                .filter(partition -> !Objects.equals(starts.get(partition), ends.get(partition)))
                .collect(groupingBy(TopicPartition::topic, counting()));
        owners.forEach((partition, sample) -> {
            long start = starts.getOrDefault(partition, 0L);
            long end = ends.getOrDefault(partition, 0L);
            long share = Math.max(1, perTopic / filled.getOrDefault(sample.topic, 1L));
            long middle = Math.max(start, end - (share + 1) / 2);
            newest.put(partition, new Stretch(sample, middle, end, share));
            oldest.put(partition, new Stretch(sample, start, middle, share));
        });
        fetch(newest);
        // Transactions and compaction leave offsets without messages, so take more of the oldest to make up.
        oldest.forEach((partition, stretch) -> stretch.wanted = requireNonNull(newest.get(partition)).wanted);
        fetch(oldest);
    }

    private void fetch(Map<TopicPartition, Stretch> stretches) {
        Map<TopicPartition, Stretch> open = new HashMap<>(stretches);
        open.values().removeIf(stretch -> stretch.start >= stretch.end || stretch.wanted == 0);
        consumer.assign(open.keySet());
        consumer.resume(open.keySet());
        open.forEach((partition, stretch) -> consumer.seek(partition, stretch.start));
        Instant deadline = Instant.now().plus(TIMEOUT);
        while (!open.isEmpty() && Instant.now().isBefore(deadline)) {
            poll(open);
            List<TopicPartition> done = open.entrySet().stream()
                    .filter(entry -> entry.getValue().wanted == 0
                            || consumer.position(entry.getKey(), TIMEOUT) >= entry.getValue().end)
                    .map(Map.Entry::getKey)
                    .toList();
            consumer.pause(done);
            done.forEach(open::remove);
            deadline = done.isEmpty() ? deadline : Instant.now().plus(TIMEOUT);
        }
        open.forEach((partition, stretch) -> stretch.sample.gaps.add("Some partitions did not answer in time."));
    }

    private void poll(Map<TopicPartition, Stretch> open) {
        try {
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                Stretch stretch = open.get(new TopicPartition(record.topic(), record.partition()));
                if (stretch != null && stretch.wanted > 0 && record.offset() < stretch.end) {
                    stretch.wanted = stretch.sample.add(record) ? stretch.wanted - 1 : 0;
                }
            }
        } catch (TopicAuthorizationException denied) {
            for (Stretch stretch : open.values()) {
                if (denied.unauthorizedTopics().contains(stretch.sample.topic)) {
                    stretch.sample.gaps.add("This login may not read the topic.");
                    stretch.wanted = 0;
                }
            }
        }
    }

    @Override
    public void close() {
        consumer.close();
    }

    /** The offsets of one partition from which messages are wanted. */
    private static final class Stretch {
        private final TopicSample sample;
        private final long start;
        private final long end;
        private long wanted;

        Stretch(TopicSample sample, long start, long end, long wanted) {
            this.sample = sample;
            this.start = start;
            this.end = end;
            this.wanted = wanted;
        }
    }
}
