package dev.polytopic.spark.internal.fetch;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.TopicIds;
import dev.polytopic.spark.offsets.OffsetStoreException;
import java.io.Serializable;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Keeps a read from taking a recreated topic for the original. Kafka's clients go by name, so they would read the same
 * offsets of the new topic. Ids are never reused: if the id is unchanged after a fetch, the fetch was of the right
 * topic.
 *
 * @param kafka their cluster
 * @param ids the id of each topic when its offsets were looked up; empty on a cluster that has none
 * @param failsOnDataLoss whether a topic that was replaced fails the read, or is left out
 */
record PinnedTopics(KafkaConnection kafka, Map<String, String> ids, boolean failsOnDataLoss) implements Serializable {
    private static final System.Logger LOG = System.getLogger(PinnedTopics.class.getName());

    PinnedTopics only(Collection<String> topics) {
        Map<String, String> kept = new HashMap<>();
        topics.forEach(topic -> kept.put(topic, ids.getOrDefault(topic, "")));
        return new PinnedTopics(kafka, kept, failsOnDataLoss);
    }

    /**
     * Asks the cluster which of the topics were replaced, and so must be left out.
     *
     * @throws OffsetStoreException if there are any, and the read fails on lost data
     */
    Set<String> lost() {
        Map<String, String> known = new HashMap<>(ids);
        known.values().removeIf(String::isEmpty);
        Set<String> replaced = known.isEmpty() ? Set.of() : TopicIds.replacedAmong(kafka, known);
        if (!replaced.isEmpty()) {
            String loss = "a topic was deleted and made again after this read had fixed its offsets: "
                    + String.join(", ", replaced);
            if (failsOnDataLoss) {
                throw new OffsetStoreException(loss + ". Its messages are lost; start the read anew for the new topic");
            }
            LOG.log(System.Logger.Level.WARNING, "Messages are left out, since " + loss);
        }
        return replaced;
    }
}
