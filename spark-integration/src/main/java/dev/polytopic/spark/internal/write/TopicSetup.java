package dev.polytopic.spark.internal.write;

import dev.polytopic.internal.binding.EnvelopeOptions;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.MessageLimits;
import dev.polytopic.model.Compression;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.validation.internal.Problems;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;

/** Compares a write's topics with the cluster, and creates the missing ones. */
final class TopicSetup {
    private static final String COMPRESSION_TYPE = "compression.type";

    private final Cluster cluster;
    private final List<String> names;
    private final List<NewTopic> missing;
    private final List<String> existing;
    private final WriteSettings settings;

    /** Looks the topics up. A model entry with a pattern covers topics that others create. */
    TopicSetup(Cluster cluster, WriteSettings settings) {
        this.cluster = cluster;
        this.settings = settings;
        List<NewTopic> wanted = new ArrayList<>();
        settings.model().topics().stream()
                .filter(topic -> !EnvelopeOptions.wrapsRows(topic.value()))
                .filter(topic -> topic.pattern().isEmpty()
                        || settings.model().topicNameField().isEmpty())
                .forEach(topic -> wanted.add(newTopic(topic)));
        String dead = settings.deadLetterTopic();
        if (dead != null) {
            wanted.add(Cluster.ofDefaultSize(dead, cluster.deadLetterConfig(dead)));
        }
        names = wanted.stream().map(NewTopic::name).toList();
        Set<String> found = cluster.describe(names).keySet();
        existing = found.stream().filter(name -> !name.equals(dead)).toList();
        missing = wanted.stream().filter(topic -> !found.contains(topic.name())).toList();
    }

    /** The size limits of all topics that the write may reach, once they exist. */
    MessageLimits limits() {
        TopicIndex index = new TopicIndex(settings.model().topics());
        return cluster.messageLimits(name -> names.contains(name) || index.indexOf(name) >= 0);
    }

    /** The topics that the model and the dead letters name. */
    List<String> names() {
        return names;
    }

    /** Refuses the topics that break a write's rules, and the missing ones that the broker would not create. */
    TopicSetup checked(boolean refusesExisting, boolean refusesMissing) {
        Problems problems = new Problems();
        if (refusesExisting) {
            existing.forEach(name -> problems.at(name).add("the topic exists, and ifExists is error"));
        }
        if (refusesMissing) {
            missing.forEach(topic ->
                    problems.at(topic.name()).add("the topic does not exist, and creating topics is turned off"));
        } else {
            cluster.checkCreatable(missing, problems);
        }
        problems.throwIfAny();
        return this;
    }

    /** The topics' numbers of partitions, as far as they are known before any is created. */
    Map<String, Integer> plannedPartitions() {
        Map<String, Integer> counts = new HashMap<>(partitionsOf(existing));
        missing.stream()
                .filter(topic -> topic.numPartitions() > 0)
                .forEach(topic -> counts.put(topic.name(), topic.numPartitions()));
        return counts;
    }

    /** Creates the missing topics, and gives each topic's number of partitions. */
    Map<String, Integer> createMissing() {
        cluster.create(missing);
        return partitionsOf(names);
    }

    private Map<String, Integer> partitionsOf(List<String> topics) {
        return cluster.describe(topics).values().stream()
                .collect(Collectors.toMap(
                        TopicDescription::name, topic -> topic.partitions().size()));
    }

    private static NewTopic newTopic(TopicModel topic) {
        Map<String, String> config = new HashMap<>(topic.config());
        topic.compression()
                .ifPresent(type ->
                        config.put(COMPRESSION_TYPE, type == Compression.NONE ? "uncompressed" : type.toString()));
        return new NewTopic(topic.name(), topic.partitions(), topic.replicas().map(Integer::shortValue))
                .configs(config);
    }
}
