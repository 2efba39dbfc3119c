package dev.polytopic.kafka.internal;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which dead letters a replay takes, and where it sends them.
 *
 * @param topics the topics that they came from; empty for all
 * @param toTopic where they go, instead of their own topics
 * @param again whether to resend a replayed copy that failed again. It will keep failing while its reader has the old
 *     model
 */
public record ReplayScope(Set<String> topics, @Nullable String toTopic, boolean again) {
    public static final ReplayScope ALL = new ReplayScope(Set.of(), null, false);

    boolean takes(String topic) {
        return topics.isEmpty() || topics.contains(topic);
    }

    String destinationOf(String topic) {
        return toTopic == null ? topic : toTopic;
    }
}
