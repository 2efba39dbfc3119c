package dev.polytopic.model.internal;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.model.TopicModel;
import dev.polytopic.registry.BoundRegistry;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.RegistryClient;
import dev.polytopic.registry.RegistryEntry;
import dev.polytopic.registry.RegistrySchema;
import dev.polytopic.registry.internal.FramingOptions;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Describes topics from a registry alone, for reads without a model. The URL decides the kind of registry, and so the
 * framing. Thread-safe.
 */
public final class RegistryTopics {
    private final RegistryConnection connection;
    private final String framing;

    /** Empty for Confluent's API. */
    private final Optional<BoundRegistry> other;

    public RegistryTopics(RegistryConnection connection) {
        Optional<Map.Entry<Framing, BoundRegistry>> found = Framings.at(connection);
        this.connection = connection;
        framing = found.map(entry -> entry.getKey().name()).orElse("confluent");
        other = found.map(Map.Entry::getValue);
    }

    /** The framing that goes with this registry. */
    public String framing() {
        return framing;
    }

    public String subjectOf(String topic, Side side) {
        return other.map(registry -> registry.subjectOf(topic, side)).orElse(topic + "-" + side);
    }

    public Optional<RegistrySchema> latest(String subject) {
        return other.isEmpty()
                ? RegistryClient.of(connection).latest(subject)
                : other.get().version(subject, FramingOptions.LATEST).map(RegistryEntry::schema);
    }

    /** A test of whether a subject exists. With Confluent's API it lists all subjects now, in one request. */
    public Predicate<String> newSubjectTest() {
        return other.isEmpty()
                ? Set.copyOf(subjects())::contains
                : subject -> latest(subject).isPresent();
    }

    /** The names that topics would have, whose values have a subject. */
    public List<String> names() {
        String suffix = subjectOf("", Side.VALUE);
        return subjects().stream()
                .filter(subject -> subject.endsWith(suffix))
                .map(subject -> subject.substring(0, subject.length() - suffix.length()))
                .toList();
    }

    /** A topic by its subjects, unless its values have none. */
    public Optional<TopicModel> find(String topic) {
        return formatOf(topic, Side.VALUE).map(value -> {
            TopicModel.Builder builder = TopicModel.builder(topic, value);
            formatOf(topic, Side.KEY).ifPresent(builder::key);
            return builder.build();
        });
    }

    private List<String> subjects() {
        return other.isEmpty()
                ? RegistryClient.of(connection).subjects()
                : other.get().subjects().orElse(List.of());
    }

    /** A registry's names for its languages are those of the codecs that read them. A write registers nothing. */
    private Optional<Format> formatOf(String topic, Side side) {
        return latest(subjectOf(topic, side))
                .map(schema -> Format.of(schema.type().toLowerCase(Locale.ROOT))
                        .withOptions(Map.of(FramingOptions.FRAMING, framing, "schemaVersion", FramingOptions.LATEST))
                        .withRegistry(connection));
    }
}
