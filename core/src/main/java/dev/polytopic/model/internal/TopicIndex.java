package dev.polytopic.model.internal;

import dev.polytopic.model.TopicModel;
import dev.polytopic.value.BadMessageException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the index of the model entry that covers a topic: by name first, then by the first pattern that matches. */
public final class TopicIndex implements Serializable {
    private static final long serialVersionUID = 1;

    private final HashMap<String, Integer> byName = new HashMap<>();
    private final LinkedHashMap<Integer, Pattern> patterns = new LinkedHashMap<>();
    private final String[] names;

    /** For topics whose settings have passed validation. */
    public TopicIndex(List<TopicModel> topics) {
        names = topics.stream().map(TopicModel::name).toArray(String[]::new);
        for (int index = 0; index < topics.size(); index++) {
            byName.put(names[index], index);
            if (topics.get(index).pattern().isPresent()) {
                patterns.put(index, Pattern.compile(topics.get(index).pattern().orElseThrow()));
            }
        }
    }

    /** Some of a model's topics. Their patterns are narrowed, so that none takes over the topics of one that is left out. */
    public static List<TopicModel> narrow(List<TopicModel> all, List<String> keptNames) {
        List<String> leftOut = new ArrayList<>(all.stream()
                .map(TopicModel::name)
                .filter(name -> !keptNames.contains(name))
                .map(Pattern::quote)
                .toList());
        List<TopicModel> kept = new ArrayList<>();
        for (TopicModel topic : all) {
            if (!keptNames.contains(topic.name())) {
                topic.pattern().ifPresent(pattern -> leftOut.add("(?:" + pattern + ")"));
            } else if (topic.pattern().isEmpty() || leftOut.isEmpty()) {
                kept.add(topic);
            } else {
                String pattern = "(?!(?:" + String.join("|", leftOut) + ")$)(?:"
                        + topic.pattern().orElseThrow() + ")";
                kept.add(topic.toBuilder().pattern(pattern).build());
            }
        }
        return kept;
    }

    /** How many topics the model has. */
    public int size() {
        return names.length;
    }

    /** The entry's index, or -1. */
    public int indexOf(String topic) {
        Integer named = byName.get(topic);
        return named != null
                ? named
                : patterns.entrySet().stream()
                        .filter(pattern -> pattern.getValue().matcher(topic).matches())
                        .mapToInt(Map.Entry::getKey)
                        .findFirst()
                        .orElse(-1);
    }

    /** The error for a topic that the model does not cover. */
    public BadMessageException unknown(@Nullable String topic) {
        String listed = Stream.of(names).limit(5).collect(Collectors.joining(", ")) + (names.length > 5 ? ", ..." : "");
        return new BadMessageException(
                BadMessageException.Kind.TOPIC,
                "a topic of the model (" + listed + ")",
                topic == null ? "null" : BadMessageException.quote(topic));
    }
}
