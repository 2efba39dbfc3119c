package dev.polytopic.spark.internal.table;

import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.model.TopicModel;
import dev.polytopic.validation.ValidationException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;

/** A topic's model with the changes that its builder cannot make. */
public final class TopicCopy {
    private static final String KEY = "_key";
    private static final String HEADERS = "_headers";
    private static final String PARTITION = "_partition";

    private TopicCopy() {}

    /** The model of one topic that a pattern covers. */
    static TopicModel named(String name, TopicModel topic) {
        TopicModel.Builder copy = withoutColumns(name, topic)
                .valueFieldsNames(topic.valueFieldsNames().toArray(String[]::new));
        topic.keyFieldName().ifPresent(copy::keyFieldName);
        topic.headersFieldName().ifPresent(copy::headersFieldName);
        topic.partitionFieldName().ifPresent(copy::partitionFieldName);
        return copy.build();
    }

    /**
     * A model for writing rows that have the columns of the topic's table, instead of the columns that the model lists.
     *
     * @throws ValidationException if the topic has keys, and the rows have none to give
     */
    public static TopicModel fedByItsTable(TopicModel topic, StructType rows, StructType table) {
        TopicModel.Builder copy = withoutColumns(topic.name(), topic);
        Optional<String> keyColumn = topic.keyFieldName().or(() -> topic.key().map(format -> "key"));
        Optional<String> key = feeding(KEY, keyColumn, topic, rows, table);
        if (keyColumn.isPresent() && key.isEmpty()) {
            throw new ValidationException(
                    topic.name() + ": its messages have keys, and no column of its table feeds them."
                            + " Name a field of the value as the model's keyFieldName, or write with format(\"polytopic\")");
        }
        key.ifPresent(copy::keyFieldName);
        feeding(HEADERS, topic.headersFieldName(), topic, rows, table).ifPresent(copy::headersFieldName);
        feeding(PARTITION, topic.partitionFieldName(), topic, rows, table).ifPresent(copy::partitionFieldName);
        return copy.build();
    }

    /**
     * The column to take a key, headers or partition from: the metadata column if the rows have it, or else the model's
     * column under its name in the value.
     */
    private static Optional<String> feeding(
            String metadata, Optional<String> column, TopicModel topic, StructType rows, StructType table) {
        List<String> present = List.of(rows.fieldNames());
        if (present.contains(metadata) && table.getFieldIndex(metadata).isEmpty()) {
            return Optional.of(metadata);
        }
        return column.map(text -> ColumnPath.parse(text).names())
                .flatMap(path -> topic.valueFieldsNames().isEmpty()
                        ? Optional.of(path)
                        : topic.valueFieldsNames().stream()
                                .flatMap(listed -> within(ColumnPath.parse(listed), path).stream())
                                .findFirst())
                .filter(path -> present.stream().anyMatch(path.get(0)::equalsIgnoreCase))
                .map(path -> path.stream()
                        .map(name -> "`" + name.replace("`", "``") + "`")
                        .collect(Collectors.joining(".")));
    }

    private static Optional<List<String>> within(ColumnPath listed, List<String> path) {
        int depth = listed.names().size();
        if (path.size() < (listed.star() ? depth + 1 : depth)
                || !path.subList(0, depth).equals(listed.names())) {
            return Optional.empty();
        }
        return Optional.of(Stream.concat(
                        listed.star() ? Stream.empty() : Stream.of(listed.writtenName()),
                        path.stream().skip(depth))
                .toList());
    }

    private static TopicModel.Builder withoutColumns(String name, TopicModel topic) {
        TopicModel.Builder copy = TopicModel.builder(name, topic.value());
        topic.key().ifPresent(copy::key);
        topic.partitions().ifPresent(copy::partitions);
        topic.replicas().ifPresent(copy::replicas);
        topic.compression().ifPresent(copy::compression);
        topic.config().forEach(copy::config);
        return copy;
    }
}
