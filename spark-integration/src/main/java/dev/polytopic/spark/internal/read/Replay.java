package dev.polytopic.spark.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.Headers;
import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.problem.Problems;
import dev.polytopic.spark.errors.ReplayReport;
import dev.polytopic.spark.internal.kafka.Clients;
import dev.polytopic.spark.internal.kafka.Cluster;
import dev.polytopic.spark.internal.kafka.DeadLetterHeaders;
import dev.polytopic.spark.internal.kafka.TopicIndex;
import dev.polytopic.spark.internal.row.RowPacker;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Sends the dead letters that now parse back to their topics, from the driver.
 *
 * <p>What has been sent is kept in a compacted topic beside the dead letters, one key a message. A message and its key
 * go in one transaction, so a crash neither loses nor repeats one, and a second replay fences the first.
 */
public final class Replay {
    private static final String LEDGER_SUFFIX = ".replayed";
    private static final byte[] LEDGER_VERSION = "1".getBytes(UTF_8);
    /** A broker aborts a transaction that stays open, by default for a minute. */
    private static final Duration TRANSACTION = Duration.ofMillis(500);

    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration STALL = Duration.ofSeconds(30);

    private final KafkaConnection kafka;
    private final String deadLetterTopic;
    private final String ledger;
    private final TopicIndex index;
    private final List<TopicFormats> formats;
    private final Map<BoundFormat, RowPacker> packers = new HashMap<>();
    private final Map<String, Integer> partitionCounts = new HashMap<>();
    private final Set<ByteBuffer> sentKeys = new HashSet<>();
    private Instant nextCommit = Instant.MIN;
    private long sent;
    private long alreadySent;
    private long stillBad;
    private long skipped;

    /**
     * Validates the model.
     *
     * @throws ValidationException with every problem
     */
    public Replay(ReadSettings settings) {
        Problems problems = new Problems();
        settings.check(problems);
        if (settings.deadLetterTopic() == null) {
            problems.add("there is nothing to replay without a dead-letter topic");
        }
        formats = TopicFormats.bind(settings.model().topics(), ZoneOffset.UTC, problems);
        problems.throwIfAny();
        kafka = settings.requireKafka().withProperty("isolation.level", "read_committed");
        deadLetterTopic = requireNonNull(settings.deadLetterTopic());
        ledger = deadLetterTopic + LEDGER_SUFFIX;
        index = new TopicIndex(settings.model().topics());
    }

    /** Replays the dead letters that are there now. */
    public ReplayReport run() {
        try (Cluster cluster = new Cluster(kafka)) {
            describe(cluster, deadLetterTopic);
            cluster.createIfMissing(ledger, Map.of("cleanup.policy", "compact"));
            KafkaProducer<byte[], byte[]> producer = Clients.transactionalProducer(
                    cluster.forWritingTo(topic -> topic.equals(ledger) || index.indexOf(topic) >= 0),
                    "polytopic-replay-" + deadLetterTopic);
            try {
                producer.initTransactions();
                scan(cluster, ledger, entry -> sentKeys.add(ByteBuffer.wrap(entry.key())));
                producer.beginTransaction();
                scan(cluster, deadLetterTopic, letter -> {
                    commitIfDue(producer);
                    replay(letter, cluster, producer);
                });
                producer.commitTransaction();
            } finally {
                Clients.close(producer);
            }
            return new ReplayReport(sent, alreadySent, stillBad, skipped);
        } catch (KafkaException e) {
            Throwable reason = Objects.requireNonNullElse(e.getCause(), e);
            throw new KafkaAccessException(
                    "the replay of " + deadLetterTopic + " stopped, and can be run again: " + reason.getMessage(), e);
        }
    }

    private void commitIfDue(KafkaProducer<byte[], byte[]> producer) {
        if (Instant.now().isAfter(nextCommit)) {
            producer.commitTransaction();
            producer.beginTransaction();
            nextCommit = Instant.now().plus(TRANSACTION);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failed send fails its transaction's commit.
    private void replay(
            ConsumerRecord<byte[], byte[]> letter, Cluster cluster, KafkaProducer<byte[], byte[]> producer) {
        String topic = header(letter, DeadLetterHeaders.TOPIC);
        int place = index.indexOf(topic);
        if (place < 0
                || !List.of(DeadLetterHeaders.KEY_STAGE, DeadLetterHeaders.VALUE_STAGE)
                        .contains(header(letter, DeadLetterHeaders.STAGE))) {
            skipped++;
            return;
        }
        byte[] identity = identityOf(letter);
        if (sentKeys.contains(ByteBuffer.wrap(identity))) {
            alreadySent++;
        } else if (!parses(letter, formats.get(place))) {
            stillBad++;
        } else {
            List<Header> headers =
                    DeadLetterHeaders.withoutErrors(List.of(letter.headers().toArray()));
            producer.send(new ProducerRecord<>(
                    topic, partitionOf(letter, topic, cluster), letter.key(), letter.value(), headers));
            producer.send(new ProducerRecord<>(ledger, identity, LEDGER_VERSION));
            sentKeys.add(ByteBuffer.wrap(identity));
            sent++;
        }
    }

    private boolean parses(ConsumerRecord<byte[], byte[]> letter, TopicFormats bound) {
        Headers headers = name -> letter.headers().lastHeader(name) == null
                ? null
                : letter.headers().lastHeader(name).value();
        try {
            if (letter.key() != null && bound.key() != null) {
                packers.computeIfAbsent(bound.key(), RowPacker::new).pack(letter.key(), headers);
            }
            if (letter.value() != null) {
                packers.computeIfAbsent(bound.value(), RowPacker::new).pack(letter.value(), headers);
            }
            return true;
        } catch (BadMessageException bad) {
            return false;
        }
    }

    /** The partition that the message came from, if it still exists. */
    private @Nullable Integer partitionOf(ConsumerRecord<byte[], byte[]> letter, String topic, Cluster cluster) {
        int count = partitionCounts.computeIfAbsent(
                topic, name -> describe(cluster, name).partitions().size());
        String partition = header(letter, DeadLetterHeaders.PARTITION);
        return partition.matches("\\d{1,9}") && Integer.parseInt(partition) < count ? Integer.valueOf(partition) : null;
    }

    /**
     * A digest of the message's first place and its bytes. Dead letters are sent at least once, and so copies of one
     * message are replayed once. The bytes tell apart messages of a topic that was deleted and made again.
     */
    private static byte[] identityOf(ConsumerRecord<byte[], byte[]> letter) {
        String offset = header(letter, DeadLetterHeaders.OFFSET);
        String place = offset.isEmpty()
                ? "letter " + letter.partition() + " " + letter.offset()
                : header(letter, DeadLetterHeaders.PARTITION) + " " + offset;
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(
                    (header(letter, DeadLetterHeaders.TOPIC) + " " + place + " " + letter.serializedKeySize() + " ")
                            .getBytes(UTF_8));
            Stream.of(letter.key(), letter.value()).filter(Objects::nonNull).forEach(digest::update);
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }

    private void scan(Cluster cluster, String topic, Consumer<ConsumerRecord<byte[], byte[]>> action) {
        Map<TopicPartition, Long> ends =
                cluster.offsets(Cluster.partitionsOf(describe(cluster, topic)), OffsetSpec.latest());
        try (KafkaConsumer<byte[], byte[]> consumer = Clients.consumer(kafka)) {
            for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
                consumer.assign(List.of(end.getKey()));
                consumer.seekToBeginning(List.of(end.getKey()));
                Instant deadline = Instant.now().plus(STALL);
                for (long position = consumer.position(end.getKey());
                        position < end.getValue();
                        position = consumer.position(end.getKey())) {
                    consumer.poll(POLL).records(end.getKey()).stream()
                            .filter(record -> record.offset() < end.getValue())
                            .forEach(action);
                    if (consumer.position(end.getKey()) > position) {
                        deadline = Instant.now().plus(STALL);
                    } else if (Instant.now().isAfter(deadline)) {
                        throw new KafkaException(
                                "no message of " + end.getKey() + " came in " + STALL.toSeconds() + " s");
                    }
                }
            }
        }
    }

    private TopicDescription describe(Cluster cluster, String topic) {
        return Optional.ofNullable(cluster.describe(List.of(topic)).get(topic))
                .orElseThrow(() -> new ValidationException("the topic " + topic + " does not exist on " + kafka));
    }

    private static String header(ConsumerRecord<byte[], byte[]> letter, String name) {
        Header header = letter.headers().lastHeader(name);
        return header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
    }
}
