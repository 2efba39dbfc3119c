package dev.polytopic.spark.internal.table;

import static org.apache.spark.sql.functions.col;

import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a table in a way that survives changes to the model or to a schema.
 *
 * @param kind which messages it has
 * @param topic a topic's actual name, or that of an entry of the model; empty for a table of all topics
 * @param eventType for a value that has a field for each type of event, the one whose messages the table has
 */
public record TableId(Kind kind, String topic, @Nullable String eventType) implements Serializable {
    public static final TableId ALL = new TableId(Kind.ALL, "", null);
    public static final TableId ERRORS = new TableId(Kind.ERRORS, "", null);

    /** Which messages a table has. */
    public enum Kind {
        /** Those of one topic in Kafka. */
        TOPIC,
        /** Those of all topics that an entry of the model covers, by its name and its pattern. */
        ENTRY,
        /** Those of the whole model. */
        ALL,
        /** The bad ones of the whole model. */
        ERRORS
    }

    public static TableId ofTopic(String topic) {
        return new TableId(Kind.TOPIC, topic, null);
    }

    public static TableId ofEntry(String name) {
        return new TableId(Kind.ENTRY, name, null);
    }

    /**
     * The table that a user means: by an entry's name or alias, or a name that a pattern covers; failing those, by a name or
     * alias in another letter case. The entries' settings must have passed validation.
     */
    public static Optional<TableId> find(String name, List<TopicModel> entries) {
        Function<Predicate<TopicModel>, Optional<TableId>> first =
                test -> entries.stream().filter(test).findFirst().map(entry -> ofEntry(entry.name()));
        return first.apply(entry -> entry.name().equals(name))
                .or(() -> first.apply(entry -> entry.alias().equals(name)))
                .or(() -> new TopicIndex(entries).indexOf(name) < 0 ? Optional.empty() : Optional.of(ofTopic(name)))
                .or(() -> first.apply(entry ->
                        entry.name().equalsIgnoreCase(name) || entry.alias().equalsIgnoreCase(name)));
    }

    /** As {@link #find}, but no table is a {@link ValidationException}. */
    public static TableId of(String name, List<TopicModel> entries) {
        return find(name, entries)
                .orElseThrow(() -> new ValidationException("the model has no topic " + name
                        + NameSuggestions.advice(
                                name, entries.stream().map(TopicModel::name).toList())));
    }

    public TableId withEventType(String type) {
        return new TableId(kind, topic, type);
    }

    /** Those of an entry's records, decoded or not, that are of this table's topics. */
    public Dataset<Row> recordsAmong(Dataset<Row> ofEntry) {
        return kind == Kind.TOPIC ? ofEntry.filter(col("topic").equalTo(topic)) : ofEntry;
    }

    /** A model of this table's topics alone, so that no others need be bound or read. */
    public TopicModel modelAmong(List<TopicModel> entries) {
        return kind == Kind.ENTRY
                ? TopicIndex.narrow(entries, List.of(topic)).get(0)
                : TopicCopy.named(topic, entries.get(new TopicIndex(entries).indexOf(topic)));
    }
}
