package dev.polytopic.cli;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.KeyPartitions;
import dev.polytopic.kafka.internal.OffsetRange;
import dev.polytopic.kafka.internal.StartingTimes;
import dev.polytopic.kafka.internal.TopicTail;
import dev.polytopic.validation.ValidationException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One run of {@code tail}: which offsets it reads, and what it says about those that it leaves out. */
final class TailJob {
    private final KafkaConnection kafka;
    private final TopicTail reader;
    private final String topic;
    private final @Nullable Instant since;
    private final @Nullable TailKey key;
    private final TailOutput output;
    private final Console console;
    private final Map<TopicPartition, OffsetRange> ranges;
    private boolean hasPrinted;

    TailJob(
            KafkaConnection kafka,
            TopicTail reader,
            String topic,
            @Nullable Instant since,
            @Nullable TailKey key,
            TailOutput output,
            Console console) {
        this.kafka = kafka;
        this.reader = reader;
        this.topic = topic;
        this.since = since;
        this.key = key;
        this.output = output;
        this.console = console;
        ranges = reader.rangesOf(topic);
        if (ranges.isEmpty()) {
            throw new ValidationException("the topic " + topic + " does not exist on " + kafka);
        }
        if (since != null) {
            Map<TopicPartition, Long> times = new HashMap<>();
            ranges.keySet().forEach(partition -> times.put(partition, since.toEpochMilli()));
            Cluster.ask(kafka, cluster -> StartingTimes.offsets(cluster, times))
                    .forEach((partition, offset) -> ranges.computeIfPresent(
                            partition,
                            (same, range) -> range.notBefore(offset == StartingTimes.NONE ? range.until() : offset)));
        }
    }

    /** Prints so many of the messages that are there, or all. */
    void printPast(@Nullable Integer count, boolean inAllPartitions) {
        if (count != null && count == 0) {
            return;
        }
        boolean hasChoice = ranges.size() > 1 && ranges.values().stream().anyMatch(range -> range.size() > 0);
        Set<Integer> likely = key != null && hasChoice && !inAllPartitions ? partitionsOf(key) : Set.of();
        Map<TopicPartition, OffsetRange> first = new HashMap<>(ranges);
        first.keySet().removeIf(partition -> !likely.contains(partition.partition()));
        print(first, count);
        if (!hasPrinted) {
            if (!first.isEmpty()) {
                console.notice("The key is not there, so this reads the other partitions too.");
            }
            Map<TopicPartition, OffsetRange> rest = new HashMap<>(ranges);
            rest.keySet().removeAll(first.keySet());
            print(rest, count);
        }
        if (!hasPrinted) {
            console.notice(topic + " has no message" + (key == null ? "" : " with " + key)
                    + (since == null ? "." : " since " + since + "."));
        }
        if (key != null && key.badKeys() > 0) {
            console.notice("Messages whose key does not parse were passed over: " + key.badKeys() + ".");
        }
    }

    /** Follows all partitions, since we cannot know how the next message will be partitioned. */
    void follow() {
        console.notice(
                "Following " + (key == null ? "" : "all partitions of ") + topic + " until stopped with Ctrl-C.");
        reader.follow(topic, ranges, message -> {
            long badKeys = key == null ? 0 : key.badKeys();
            printIfWanted(message);
            if (key != null && key.badKeys() > badKeys) {
                console.notice("Passed over partition " + message.partition() + ", offset " + message.offset()
                        + ", whose key does not parse.");
            }
        });
    }

    /** The partitions that can hold the key, which it also tells the user. Empty means all. */
    private Set<Integer> partitionsOf(TailKey wanted) {
        KeyPartitions sample = new KeyPartitions(kafka, ranges);
        Optional<byte[]> bytes = wanted.bytesLike(sample.keyed());
        Set<Integer> partitions = bytes.<Set<Integer>>map(sample::of).orElse(Set.of());
        String all = "Reading all " + ranges.size() + " partitions, since ";
        if (bytes.isEmpty()) {
            console.notice(all + "the key's value does not tell which bytes its producer hashed.");
        } else if (sample.keyed().isEmpty()) {
            console.notice(all + "no sampled message has a key that shows how they are chosen.");
        } else if (partitions.isEmpty()) {
            console.notice(all + "no usual partitioner explains where the keys are. Partitions may have been added,"
                    + " or producers choose them in different ways.");
        } else if (partitions.size() == ranges.size()) {
            console.notice(all + "the sampled keys rule out none.");
        } else {
            console.notice("Reading only partition" + (partitions.size() == 1 ? " " : "s ")
                    + partitions.stream().map(String::valueOf).collect(Collectors.joining(", ")) + " of "
                    + ranges.size() + ", going by where " + sample.keyed().size()
                    + " sampled keys are. --all-partitions reads all.");
            return partitions;
        }
        return Set.of();
    }

    private void print(Map<TopicPartition, OffsetRange> some, @Nullable Integer count) {
        if (count == null) {
            reader.read(some, this::printIfWanted);
        } else {
            reader.newest(some, count, this::isWanted).forEach(this::print);
        }
    }

    private void printIfWanted(ConsumerRecord<byte[], byte[]> message) {
        if (isWanted(message)) {
            print(message);
        }
    }

    private void print(ConsumerRecord<byte[], byte[]> message) {
        output.print(message);
        hasPrinted = true;
    }

    private boolean isWanted(ConsumerRecord<byte[], byte[]> message) {
        return (since == null || message.timestamp() >= since.toEpochMilli()) && (key == null || key.isOf(message));
    }
}
