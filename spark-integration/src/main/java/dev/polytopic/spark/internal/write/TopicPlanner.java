package dev.polytopic.spark.internal.write;

import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.internal.convert.Conversion;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.spark.internal.row.Selection.Group;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Matches a frame's columns to one topic's model, and reports every mismatch. */
final class TopicPlanner {
    private static final Set<String> WRITABLE = Set.of("key", "value", "headers", "topic", "partition");
    private static final Set<String> READ_ONLY = Set.of("offset", "timestamp", "timestamptype");

    private final WriteSettings settings;
    private final TopicBinder binder;
    private final List<FrameColumn> topLevel;
    private final @Nullable FrameColumn routing;
    private final ValueColumns columns;
    private final TopicModel topic;
    private final Problems problems;
    private boolean kafkaShaped;

    TopicPlanner(
            WriteSettings settings,
            TopicBinder binder,
            List<FrameColumn> topLevel,
            @Nullable FrameColumn routing,
            TopicModel topic,
            Problems problems) {
        this.settings = settings;
        this.binder = binder;
        this.topLevel = topLevel;
        this.routing = routing;
        this.columns = new ValueColumns(topLevel, routing);
        this.topic = topic;
        this.problems = problems.at(topic.name());
    }

    /** A key under which topics with equal settings share a plan; empty if the plan depends on the topic's name. */
    static Optional<List<Object>> basisOf(TopicModel topic, TopicBinder binder) {
        return binder.isAlikeForAllTopics(topic.value())
                        && topic.key().map(binder::isAlikeForAllTopics).orElse(true)
                ? Optional.of(List.of(
                        topic.value(),
                        topic.key(),
                        topic.valueFieldsNames(),
                        topic.keyFieldName(),
                        topic.headersFieldName(),
                        topic.partitionFieldName()))
                : Optional.empty();
    }

    /** The plan, which is complete only if no problem was reported. */
    Optional<TopicPlan> plan() {
        Optional<FrameColumn> namedKey =
                topic.keyFieldName().isEmpty() && topic.key().isPresent()
                        ? named("key")
                        : column("keyFieldName", topic.keyFieldName());
        Optional<FrameColumn> headers = column("headersFieldName", topic.headersFieldName());
        Optional<FrameColumn> partition = column("partitionFieldName", topic.partitionFieldName());
        Set<FrameColumn> reserved =
                Stream.of(headers, partition).flatMap(Optional::stream).collect(Collectors.toSet());
        Problems ofValue = problems.at(Side.VALUE.toString());
        Optional<Feed> value = ofValue.attempt(() -> topic.valueFieldsNames().isEmpty()
                        ? unlistedValue(reserved, namedKey, ofValue)
                        : listedValue(ofValue))
                .flatMap(Function.identity());
        if (namedKey.isEmpty() && topic.keyFieldName().isEmpty() && topic.key().isPresent()) {
            problems.add("the topic has a key format, but no keyFieldName, and there is no column named key");
        }
        Optional<FrameColumn> key = namedKey;
        if (kafkaShaped) {
            checkKafkaShape();
            key = key.or(() -> named("key"));
            headers = headers.or(() -> named("headers"));
            partition = partition.or(() -> named("partition"));
        }
        Feed keyFeed = key(key).orElse(null);
        Selection headerColumn = typed(
                headers,
                "headers",
                "a MAP, or an ARRAY of key and value, of STRING to STRING or BINARY",
                type -> TopicPlan.headerType(type).isPresent());
        Selection partitionColumn = typed(
                partition, "partition", "an integer", type -> type.kind().isInteger() || type == Type.Simple.STRING);
        Selection ownTopic = typed(
                named("topic").filter(column -> kafkaShaped && !column.equals(routing)),
                "topic",
                "a STRING",
                type -> type == Type.Simple.STRING);
        return value.map(feed -> new TopicPlan(feed, keyFeed, headerColumn, partitionColumn, ownTopic));
    }

    private Optional<Feed> listedValue(Problems here) {
        Optional<Selection> listed = columns.listed(topic.valueFieldsNames(), here);
        BoundFormat bound = bindValue(
                listed.map(Selection::type).orElse(Type.Struct.of(Type.Field.optional("value", Type.Simple.STRING))));
        return listed.map(selection -> Feed.of(selection, "value", bound, binder, here));
    }

    /** Without valueFieldsNames: the {@code value} of a Kafka-shaped frame, or else the columns named like the schema's fields. */
    private Optional<Feed> unlistedValue(Set<FrameColumn> reserved, Optional<FrameColumn> key, Problems here) {
        Optional<FrameColumn> message =
                named("value").filter(column -> topLevel.stream().allMatch(this::isKafkasOrRouting));
        boolean hasSchema = topic.value().schema().isPresent();
        if (hasSchema || message.filter(FrameColumn::isStruct).isEmpty()) {
            Type.Struct offered = hasSchema
                    ? Type.Struct.of()
                    : columns.where(column -> !reserved.contains(column) && column.hasFormatType())
                            .type();
            BoundFormat bound = bindValue(offered);
            if (bound.type() instanceof Type.Struct struct
                    && (message.isEmpty() || !struct.positionsOf("value").isEmpty())) {
                // A schema that is derived from the columns must not silently omit one of an unsupported type.
                boolean isFromColumns = !hasSchema && struct.names().equals(offered.names());
                Group fields = columns.where(
                        column -> isFromColumns ? !reserved.contains(column) : feedsField(column, struct));
                Conversion.checkPicked(fields.type(), namesBesideRouting(), struct, here);
                return Optional.of(Feed.ofChecked(fields, bound, binder));
            }
            if (message.isEmpty()) {
                Group rest = columns.where(column -> !reserved.contains(column) && !key.equals(Optional.of(column)));
                return Optional.of(Feed.of(rest, "value", hasSchema ? bound : bindValue(rest.type()), binder, here));
            }
        }
        kafkaShaped = true;
        Selection value = columns.select(message.orElseThrow());
        BoundFormat bound = bindValue(value.type());
        if (bound.type() instanceof Type.Struct && !(value.type() instanceof Type.Struct)) {
            throw new ValidationException("the column value must be a struct of the schema's fields, found "
                    + value.type() + "; messages that are already serialized go to a topic with the binary codec");
        }
        return Optional.of(Feed.of(value, "value", bound, binder, here));
    }

    private List<String> namesBesideRouting() {
        return topLevel.stream()
                .filter(column -> !column.equals(routing))
                .map(FrameColumn::name)
                .toList();
    }

    /** An exact match wins over a column that differs in case. */
    private boolean feedsField(FrameColumn column, Type.Struct struct) {
        return struct.positionsOf(column.name()).stream()
                .map(position -> struct.field(position).name())
                .anyMatch(field -> field.equals(column.name())
                        || topLevel.stream().noneMatch(other -> other.name().equals(field)));
    }

    private Optional<Feed> key(Optional<FrameColumn> column) {
        Problems here = problems.at(Side.KEY.toString());
        Format format = topic.key().orElse(Format.binary());
        Optional<Selection> selection = column.flatMap(key -> here.attempt(key::leaf));
        Optional<BoundFormat> bound = here.attempt(() -> binder.bind(
                format, topic.name(), Side.KEY, selection.map(Selection::type).orElse(Type.Simple.STRING)));
        return selection.flatMap(
                key -> bound.map(codec -> Feed.of(key, column.orElseThrow().name(), codec, binder, here)));
    }

    private void checkKafkaShape() {
        for (FrameColumn column : topLevel) {
            if (READ_ONLY.contains(column.name().toLowerCase(Locale.ROOT))) {
                problems.add("the column " + column.name() + " cannot be written, since Kafka sets it; drop it");
            }
        }
        if (named("headers").isPresent() && topic.headersFieldName().isEmpty() && !settings.includeHeaders()) {
            problems.add("the column headers would be lost; set includeHeaders, or drop it");
        }
    }

    private BoundFormat bindValue(Type columnsType) {
        return binder.bind(topic.value(), topic.name(), Side.VALUE, columnsType);
    }

    private boolean isKafkasOrRouting(FrameColumn column) {
        String name = column.name().toLowerCase(Locale.ROOT);
        return WRITABLE.contains(name) || READ_ONLY.contains(name) || column.equals(routing);
    }

    private Optional<FrameColumn> named(String name) {
        return topLevel.stream().anyMatch(column -> column.name().equalsIgnoreCase(name))
                ? problems.attempt(() -> FrameColumn.find(topLevel, List.of(name)))
                : Optional.empty();
    }

    private Optional<FrameColumn> column(String setting, Optional<String> text) {
        return text.flatMap(path -> find(topLevel, path, problems.at(setting)));
    }

    /** The column at a path. A malformed path is reported elsewhere, with the model's settings. */
    static Optional<FrameColumn> find(List<FrameColumn> topLevel, String text, Problems problems) {
        return new Problems()
                .attempt(() -> ColumnPath.parse(text))
                .filter(path -> !path.star())
                .flatMap(path -> problems.attempt(() -> FrameColumn.find(topLevel, path.names())));
    }

    private @Nullable Selection typed(
            Optional<FrameColumn> column, String role, String expected, Predicate<Type> test) {
        Selection leaf = column.flatMap(found -> problems.attempt(found::leaf)).orElse(null);
        if (leaf != null && !test.test(leaf.type())) {
            problems.add("the " + role + " column " + column.orElseThrow().name() + " must be " + expected + ", found "
                    + leaf.type());
        }
        return leaf;
    }
}
