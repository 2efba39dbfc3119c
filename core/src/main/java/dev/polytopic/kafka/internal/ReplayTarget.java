package dev.polytopic.kafka.internal;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** A topic that dead letters are replayed to, with its partitions and the timestamps that it accepts. */
public final class ReplayTarget {
    /** Allows for a message's way to the broker, and for the broker's clock. */
    private static final long MARGIN = Duration.ofSeconds(30).toMillis();

    private final String topic;
    private final String id;
    private final Map<TopicPartition, Long> starts;
    private final Map<TopicPartition, Long> ends;
    private final long mostBefore;
    private final long mostAfter;
    private final long retention;

    public ReplayTarget(Cluster cluster, TopicDescription description) {
        topic = description.name();
        id = Cluster.idOf(description);
        starts = cluster.offsets(Cluster.partitionsOf(description), OffsetSpec.earliest());
        ends = cluster.offsets(starts.keySet(), OffsetSpec.latest());
        // Brokers before 3.6 have one limit for both directions.
        mostBefore = limit(cluster, "message.timestamp.before.max.ms", "message.timestamp.difference.max.ms");
        mostAfter = limit(cluster, "message.timestamp.after.max.ms", "message.timestamp.difference.max.ms");
        retention = limit(cluster, "retention.ms");
    }

    /** See {@link Cluster#idOf}. */
    String id() {
        return id;
    }

    /**
     * A letter's message as it first was, marked as a copy, for the partition that it came from if that still exists.
     * In another topic, a key chooses the partition.
     */
    public ProducerRecord<byte[], byte[]> copyOf(ConsumerRecord<byte[], byte[]> letter) {
        List<Header> headers = List.of(letter.headers().toArray());
        String number = DeadLetterHeaders.text(headers, DeadLetterHeaders.PARTITION);
        boolean keepsPartition = number.matches("\\d{1,9}")
                && (letter.key() == null || topic.equals(DeadLetterHeaders.text(headers, DeadLetterHeaders.TOPIC)));
        TopicPartition first = new TopicPartition(topic, keepsPartition ? Integer.parseInt(number) : -1);
        return new ProducerRecord<>(
                topic,
                ends.containsKey(first) ? Integer.valueOf(first.partition()) : null,
                timestampIn(first, DeadLetterHeaders.text(headers, DeadLetterHeaders.TIMESTAMP)),
                letter.key(),
                letter.value(),
                DeadLetterHeaders.ofCopy(headers, topic));
    }

    /** The original timestamp, or null for "now" if it is unknown or would get the message rejected or deleted. */
    private @Nullable Long timestampIn(TopicPartition partition, String millis) {
        if (!millis.matches("\\d{1,18}")) {
            return null;
        }
        long age = System.currentTimeMillis() - Long.parseLong(millis);
        boolean isRefused = age + MARGIN > mostBefore || (age < 0 && MARGIN - age > mostAfter);
        // Kafka deletes from the log's oldest end, so an expired message survives only behind earlier ones.
        boolean isDeleted = age + MARGIN > retention && Objects.equals(starts.get(partition), ends.get(partition));
        return isRefused || isDeleted ? null : Long.valueOf(millis);
    }

    /** The least of some settings. One that is -1, or that the broker does not tell, is no limit. */
    private long limit(Cluster cluster, String... names) {
        return Stream.of(names)
                .flatMap(name -> cluster.setting(name, List.of(topic)).values().stream())
                .mapToLong(Long::parseLong)
                .filter(millis -> millis >= 0)
                .min()
                .orElse(Long.MAX_VALUE);
    }
}
