package dev.polytopic.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.embedded.EmbeddedKafka;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.Cluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.header.Header;

/** The one broker of this module's tests, reached with Kafka's plain clients. */
final class TestKafka {
    private static final EmbeddedKafka BROKER = EmbeddedKafka.builder()
            .property("log.cleaner.backoff.ms", "200")
            .property("create.topic.policy.class.name", ManagedPolicy.class.getName())
            .property("transaction.abort.timed.out.transaction.cleanup.interval.ms", "200")
            .start();
    static final KafkaConnection KAFKA = KafkaConnection.to(BROKER.bootstrapServers());
    static final Admin ADMIN = Admin.create(new HashMap<>(KAFKA.clientProperties()));
    private static final KafkaProducer<byte[], byte[]> PRODUCER =
            Clients.producer(KAFKA.withProperty("linger.ms", "0"));
    private static final Duration POLL_INTERVAL = Duration.ofMillis(2);
    private static final AtomicInteger NAMES = new AtomicInteger();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(BROKER::close));
    }

    private TestKafka() {}

    static String unique(String name) {
        return name + NAMES.incrementAndGet();
    }

    static String newTopic(String name, String... values) {
        String topic = create(unique(name), 1, Map.of());
        send(topic, values);
        return topic;
    }

    static String create(String topic, int partitions, Map<String, String> config) {
        try (Cluster cluster = new Cluster(KAFKA)) {
            cluster.create(List.of(new NewTopic(topic, partitions, (short) 1).configs(config)));
        }
        return topic;
    }

    static void delete(String topic) {
        get(ADMIN.deleteTopics(List.of(topic)).all());
        await().pollInterval(POLL_INTERVAL).until(() -> !exists(topic));
    }

    static boolean exists(String topic) {
        return get(ADMIN.listTopics().names()).contains(topic);
    }

    static Config configOf(String topic) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        return get(ADMIN.describeConfigs(List.of(resource)).all()).get(resource);
    }

    static void deleteBefore(String topic, long offset) {
        get(ADMIN.deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(offset)))
                .all());
    }

    static void send(String topic, String... values) {
        Stream.of(values).forEach(value -> send(new ProducerRecord<>(topic, 0, null, bytes(value))));
    }

    static void send(ProducerRecord<byte[], byte[]> record) {
        get(PRODUCER.send(record));
    }

    static List<ConsumerRecord<byte[], byte[]>> consume(String topic) {
        // Closing a consumer waits for its last fetch.
        try (KafkaConsumer<byte[], byte[]> consumer = Clients.consumer(KAFKA.withProperty("fetch.max.wait.ms", "5"))) {
            List<TopicPartition> partitions = consumer.partitionsFor(topic).stream()
                    .map(info -> new TopicPartition(topic, info.partition()))
                    .toList();
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
            await().pollInSameThread().pollInterval(POLL_INTERVAL).until(() -> {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
                return partitions.stream().allMatch(partition -> consumer.position(partition) >= ends.get(partition));
            });
            return records;
        }
    }

    /** Where a topic's first partition ends, with the messages of open transactions. */
    static long uncommittedEnd(String topic) {
        TopicPartition first = new TopicPartition(topic, 0);
        return get(ADMIN.listOffsets(Map.of(first, OffsetSpec.latest())).partitionResult(first))
                .offset();
    }

    static List<String> valuesIn(String topic) {
        return consume(topic).stream().map(record -> text(record.value())).toList();
    }

    static List<String> headersOf(ConsumerRecord<byte[], byte[]> record) {
        return Stream.of(record.headers().toArray())
                .map((Header header) -> header.key() + "=" + text(header.value()))
                .toList();
    }

    static byte[] bytes(String text) {
        return text == null ? null : text.getBytes(UTF_8);
    }

    static String text(byte[] bytes) {
        return bytes == null ? null : new String(bytes, UTF_8);
    }

    static <T> T get(java.util.concurrent.Future<T> future) {
        try {
            return future.get();
        } catch (InterruptedException | ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }
}
