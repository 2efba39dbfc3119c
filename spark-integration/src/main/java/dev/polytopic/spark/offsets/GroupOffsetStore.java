package dev.polytopic.spark.offsets;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.monitor.ProgressGroup;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.ProducerFencedException;

/**
 * Offsets as a consumer group's, with each topic's id as their metadata.
 *
 * <p>Kafka has no conditional commit. So a commit starts a transactional producer, which fences any other under the
 * same id, and only then compares and writes.
 */
final class GroupOffsetStore implements OffsetStore {
    private static final String ID_PREFIX = ProgressGroup.STATE_PREFIX;

    private final KafkaConnection kafka;
    private final String group;

    GroupOffsetStore(KafkaConnection kafka, String group) {
        this.kafka = kafka;
        this.group = group;
    }

    @Override
    public Offsets load() {
        try (Cluster cluster = new Cluster(kafka)) {
            return load(cluster);
        }
    }

    private Offsets load(Cluster cluster) {
        Map<String, String> ids = new HashMap<>();
        Map<String, Map<Integer, Long>> partitions = new HashMap<>();
        cluster.groupOffsets(group, Set.of()).forEach((partition, committed) -> {
            if (committed != null) {
                if (committed.metadata().equals(ProgressGroup.METADATA)) {
                    throw new OffsetStoreException(this + " is another job's progressGroup, so a read from its offsets"
                            + " would skip that job's messages; name another group");
                }
                partitions
                        .computeIfAbsent(partition.topic(), topic -> new HashMap<>())
                        .put(partition.partition(), committed.offset());
                if (committed.metadata().startsWith(ID_PREFIX)) {
                    ids.put(partition.topic(), committed.metadata().substring(ID_PREFIX.length()));
                }
            }
        });

        Map<String, Offsets.Topic> topics = new HashMap<>();
        partitions.forEach((name, offsets) -> topics.put(name, new Offsets.Topic(ids.getOrDefault(name, ""), offsets)));
        return new Offsets(topics);
    }

    @Override
    public void commit(Offsets loaded, Offsets next) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        next.topics()
                .forEach((name, topic) -> topic.partitions()
                        .forEach((partition, offset) -> offsets.put(
                                new TopicPartition(name, partition),
                                new OffsetAndMetadata(offset, ID_PREFIX + topic.id()))));
        try (Cluster cluster = new Cluster(kafka);
                KafkaConsumer<byte[], byte[]> member = Clients.consumer(kafka.withProperty("group.id", group))) {
            KafkaProducer<byte[], byte[]> producer = Clients.transactionalProducer(kafka, "polytopic-offsets-" + group);
            try {
                producer.initTransactions();
                if (!load(cluster).equals(loaded)) {
                    throw OffsetStoreException.overtaken(this, null);
                }
                producer.beginTransaction();
                producer.sendOffsetsToTransaction(offsets, member.groupMetadata());
                producer.commitTransaction();
            } finally {
                Clients.close(producer);
            }
            // The broker acknowledges a commit before it applies it. Wait, or the next run could find no offsets at
            // all.
            cluster.groupOffsets(group, offsets.keySet());
        } catch (ProducerFencedException | InvalidProducerEpochException e) {
            throw OffsetStoreException.overtaken(this, e);
        } catch (KafkaException e) {
            throw new OffsetStoreException("cannot commit to " + this + ": " + e.getMessage(), e);
        }
    }

    @Override
    public String toString() {
        return "the consumer group " + group;
    }
}
