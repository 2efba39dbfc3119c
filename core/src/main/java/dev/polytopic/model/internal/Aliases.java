package dev.polytopic.model.internal;

import dev.polytopic.model.TopicModel;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Gives discovered topics unique aliases, so that their columns and tables collide with no others. Not thread-safe. */
public final class Aliases {
    /** What a read of all topics has beside the topics' own columns. */
    private static final List<String> COLUMNS =
            List.of("topic", "partition", "offset", "timestamp", "timestampType", "headers", "error");

    private final Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

    /** For topics that join these. */
    public Aliases(List<TopicModel> topics) {
        taken.addAll(COLUMNS);
        for (TopicModel topic : topics) {
            taken.add(topic.alias());
            topic.table().name().ifPresent(taken::add);
        }
    }

    /** The topic as it is, or with a numbered alias if its usual one is taken. */
    public TopicModel distinguish(TopicModel topic) {
        String alias = topic.alias();
        for (int number = 2; !taken.add(alias); number++) {
            alias = topic.alias() + "_" + number;
        }
        return alias.equals(topic.alias())
                ? topic
                : topic.toBuilder().alias(alias).build();
    }
}
