package dev.polytopic.benchmarks.ingest;

import dev.polytopic.embedded.EmbeddedKafka;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.embedded.registry.StoredSchema;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.LongFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The broker and the registry that all contestants read from. Neither counts toward a contestant's cost. */
final class Servers implements AutoCloseable {
    private final EmbeddedKafka kafka;
    private final EmbeddedRegistry registry = EmbeddedRegistry.start();

    /** Keeps the topics in a folder, where a later run finds them. */
    Servers(Path folder) {
        // With the optimizing compiler, as a production broker runs.
        kafka = EmbeddedKafka.builder()
                .dataFolder(folder)
                .jvmOption("-XX:TieredStopAtLevel=4")
                .start();
    }

    String kafka() {
        return kafka.bootstrapServers();
    }

    String registry() {
        return registry.url();
    }

    /** Creates and fills a workload's topics, unless they exist. */
    void load(Workload workload) {
        List<String> topics = workload.topicNames();
        boolean isAvro = workload.format() == Workload.Format.AVRO;
        int schemaId = 0;
        for (int index = 0; isAvro && index < topics.size(); index++) {
            schemaId = registry.register(topics.get(index) + "-value", StoredSchema.of("AVRO", Event.AVRO));
        }
        int framedId = schemaId;
        if (create(topics, workload.partitionsOfTopic())) {
            send(workload.messages(), message -> {
                String topic = topics.get((int) (message % topics.size()));
                Event event = workload.eventOf(message, topic);
                int partition = workload.isUpsert() ? 0 : (int) (message % workload.partitionsOfTopic());
                byte[] key = workload.isUpsert() ? event.toKey() : null;
                return new ProducerRecord<>(topic, partition, key, isAvro ? event.toAvro(framedId) : event.toJson());
            });
        }
    }

    /** Returns false if the topics exist already. */
    boolean create(List<String> topics, int partitions) {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", kafka()))) {
            if (admin.listTopics().names().get().containsAll(topics)) {
                return false;
            }
            admin.createTopics(topics.stream()
                            .map(topic -> new NewTopic(topic, partitions, (short) 1))
                            .toList())
                    .all()
                    .get();
            return true;
        } catch (InterruptedException | ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A message that is not sent shows when the tables are checked. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void send(long count, LongFunction<ProducerRecord<byte[], byte[]>> records) {
        Map<String, Object> settings =
                Map.of("bootstrap.servers", kafka(), "linger.ms", 200, "batch.size", 65_536, "buffer.memory", 1 << 28);
        try (Producer<byte[], byte[]> producer =
                new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
            for (long index = 0; index < count; index++) {
                producer.send(records.apply(index));
            }
        }
    }

    @Override
    public void close() {
        try (registry) {
            kafka.close();
        }
    }
}
