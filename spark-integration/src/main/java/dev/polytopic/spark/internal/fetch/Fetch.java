package dev.polytopic.spark.internal.fetch;

import static java.util.Objects.requireNonNull;

import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.OffsetRange;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;

/**
 * What a read takes from Kafka, before a query narrows it. It stays on the driver.
 *
 * @param settings the read
 * @param subscription its topics and partitions
 * @param bounds where those began and ended when the read was opened
 * @param ranges gives what a batch reads
 * @param topics gives, when a query starts, which of the topics it needs
 */
public record Fetch(
        ReadSettings settings,
        Subscription subscription,
        OffsetBounds bounds,
        Supplier<Map<TopicPartition, OffsetRange>> ranges,
        Supplier<Predicate<String>> topics) {

    /**
     * Looks at the cluster. Every batch of the result ends where the topics end now.
     *
     * @throws ValidationException if a topic or a partition is missing
     */
    public static Fetch open(ReadSettings settings) {
        Problems problems = new Problems();
        settings.checkSubscription(problems);
        problems.throwIfAny();
        return Cluster.ask(settings.requireKafka(), cluster -> {
            Subscription subscription = Subscription.of(settings, cluster);
            OffsetBounds bounds = new OffsetBounds(settings, cluster, subscription.partitions());
            return new Fetch(settings, subscription, bounds, bounds::ranges, () -> topic -> true);
        });
    }

    /**
     * This fetch with a batch's offsets worked out now.
     *
     * @throws ValidationException if its bounds do not fit the topics
     */
    public Fetch pinned() {
        Map<TopicPartition, OffsetRange> offsets = ranges.get();
        return new Fetch(settings, subscription, bounds, () -> offsets, topics);
    }

    /** This fetch, for batches of exactly these offsets, which fail rather than skip any. */
    public Fetch exactly(Map<TopicPartition, OffsetRange> offsets) {
        return new Fetch(
                settings.with(OptionTable.FAIL_ON_DATA_LOSS, "true"), subscription, bounds, () -> offsets, topics);
    }

    /** This fetch, for only the model entry with this index. */
    public Fetch only(int topicIndex) {
        TopicIndex index = new TopicIndex(settings.model().topics());
        return only(() -> topic -> index.indexOf(topic) == topicIndex);
    }

    /** This fetch for some topics. A stream's offsets still advance in all, so that its checkpoint stays valid. */
    public Fetch only(Supplier<Predicate<String>> needed) {
        return new Fetch(settings, subscription, bounds, ranges, needed);
    }

    /**
     * Refuses what a stream cannot do.
     *
     * @throws ValidationException if the settings name an end
     */
    public void checkStreamable() {
        Problems problems = new Problems();
        settings.options().given().keySet().stream()
                .filter(name -> name.matches("(?i)ending.*"))
                .forEach(name -> problems.add("the option " + name + " is for batches, since a stream has no end"));
        problems.throwIfAny();
    }

    /** The topics of some partitions, as they were when the read was opened. */
    PinnedTopics pinnedTopics(Set<TopicPartition> partitions) {
        Map<String, String> ids = new HashMap<>();
        partitions.forEach(partition -> ids.put(
                partition.topic(),
                Cluster.idOf(requireNonNull(subscription.topics().get(partition.topic())))));
        return new PinnedTopics(settings.requireKafka(), ids, settings.failsOnDataLoss());
    }

    /** The options of Spark's Kafka source that hold for batches and streams alike. */
    Map<String, String> sparkOptions() {
        Map<String, String> options = settings.passedThrough();
        options.putAll(Clients.sourceOptions(settings.requireKafka()));
        // Always, since a schema's id may be in a header, and a dead letter keeps them all.
        options.put(OptionTable.INCLUDE_HEADERS.name(), "true");
        return options;
    }
}
