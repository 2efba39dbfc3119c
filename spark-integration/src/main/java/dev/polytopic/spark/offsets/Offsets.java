package dev.polytopic.spark.offsets;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * The next offset to read in each partition. Immutable.
 *
 * @param topics the offsets, by topic name
 */
public record Offsets(Map<String, Topic> topics) {
    /** What a store holds before the first run. */
    public static final Offsets NONE = new Offsets(Map.of());

    /** Copies and sorts the map. */
    public Offsets {
        topics = Collections.unmodifiableMap(new TreeMap<>(topics));
    }

    /**
     * The offsets of one topic.
     *
     * @param id Kafka's id of the topic, which changes when it is deleted and made again; empty if unknown
     * @param partitions the next offset, by partition
     */
    public record Topic(String id, Map<Integer, Long> partitions) {
        /** Copies and sorts the map. */
        public Topic {
            partitions = Collections.unmodifiableMap(new TreeMap<>(partitions));
        }
    }
}
