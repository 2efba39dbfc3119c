package dev.polytopic.spark.internal.write;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.polytopic.internal.binding.EnvelopeOptions;
import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.internal.catalyst.Call;
import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.type.Type;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Checks a model against a frame's schema, and holds each topic's plan for turning rows into records. */
public final class WritePlan {

    private final WriteSettings settings;
    private final StructType frame;
    private final ZoneId zone;
    private final boolean isTextInput;
    private final @Nullable Selection routing;

    /** By the topic's index in the model. A read-only topic has no plan. */
    private final Map<Integer, TopicPlan> topics = new TreeMap<>();

    /**
     * Validates the settings and the model against the frame's columns. Changes nothing outside.
     *
     * @throws ValidationException with every problem
     */
    public WritePlan(WriteSettings settings, StructType frame, ZoneId zone) {
        this.settings = settings;
        this.frame = frame;
        this.zone = zone;
        Problems problems = new Problems();
        settings.check(problems);
        List<FrameColumn> topLevel = FrameColumn.topLevel(frame);
        isTextInput = TextInput.describes(frame);
        Problems ofRouting = problems.at("topicNameField");
        Optional<FrameColumn> column =
                isTextInput ? Optional.of(topLevel.get(TextInput.TOPIC)) : routingIn(topLevel, ofRouting);
        routing = column.flatMap(found -> ofRouting.attempt(found::leaf)).orElse(null);
        if (routing != null && routing.type() != Type.Simple.STRING) {
            ofRouting.add("the column " + column.orElseThrow().name() + " must be a STRING, found " + routing.type());
        }
        TopicBinder binder = new TopicBinder(settings.textOptions(), zone);
        List<TopicModel> models = settings.model().topics();
        Map<List<Object>, TopicPlan> shared = new HashMap<>();
        // Skip the read-only topics, unless all are: the planner then explains why nothing can be written.
        boolean hasOthers = settings.model().topicNameField().isPresent()
                && !models.stream().map(TopicModel::value).allMatch(EnvelopeOptions::wrapsRows);
        int[] topicIndexes = IntStream.range(0, models.size())
                .filter(topicIndex -> !hasOthers
                        || !EnvelopeOptions.wrapsRows(models.get(topicIndex).value()))
                .toArray();
        for (int topicIndex : topicIndexes) {
            Optional<List<Object>> basis =
                    isTextInput ? Optional.empty() : TopicPlanner.basisOf(models.get(topicIndex), binder);
            // After a problem, each topic is planned by itself, so that each reports its own.
            TopicPlan known = problems.isEmpty() ? basis.map(shared::get).orElse(null) : null;
            if (known != null) {
                topics.put(topicIndex, known);
                continue;
            }
            List<FrameColumn> columns = isTextInput ? TextInput.columnsOf(topLevel, topicIndex) : topLevel;
            // The routing column is missing for all topics or for none, so only the first reports it.
            Optional<FrameColumn> own = isTextInput
                    ? routingIn(columns, topicIndex == topicIndexes[0] ? ofRouting : new Problems())
                    : column;
            new TopicPlanner(settings, binder, columns, own.orElse(null), models.get(topicIndex), problems)
                    .plan()
                    .ifPresent(plan -> {
                        topics.put(topicIndex, plan);
                        basis.ifPresent(found -> shared.put(found, plan));
                    });
        }
        problems.throwIfAny();
    }

    /** The column that names each row's topic, if the model and the frame have one. */
    public static Optional<Column> routingOf(StructType frame, Model model) {
        if (TextInput.describes(frame)) {
            return Optional.of(col(frame.fieldNames()[TextInput.TOPIC]));
        }
        return model.topicNameField()
                .filter(path -> TopicPlanner.find(FrameColumn.topLevel(frame), path, new Problems())
                        .filter(column -> column.field().dataType() instanceof StringType)
                        .isPresent())
                .map(path -> col(ColumnPath.parse(path).names().stream()
                        .map(name -> "`" + name.replace("`", "``") + "`")
                        .collect(Collectors.joining("."))));
    }

    private Optional<FrameColumn> routingIn(List<FrameColumn> columns, Problems problems) {
        return settings.model().topicNameField().flatMap(path -> TopicPlanner.find(columns, path, problems));
    }

    /** Registers schemas, where formats ask for that. Later calls do nothing. */
    public void prepare() {
        topics.values().stream()
                .flatMap(TopicPlan::feeds)
                .forEach(feed -> feed.format().prepare());
    }

    /**
     * The encoder of the frame's rows.
     *
     * @param partitionCounts of the topics for which they are known and will not change
     */
    public RowEncoder encoder(Map<String, Integer> partitionCounts) {
        prepare();
        return new RowEncoder(settings, routing, topics, partitionCounts, frame, zone);
    }

    /** The records of a frame, in the columns that Spark's Kafka sink takes. */
    public Dataset<Row> encode(Dataset<Row> rows, Map<String, Integer> partitionCounts) {
        return withoutUnused(rows)
                .select(Call.bound("serialize_topics", functions.struct(col("*")), encoder(partitionCounts))
                        .as("record"))
                .select("record.*");
    }

    /** Replaces unused columns with nulls, so that Spark need not read them. */
    public Dataset<Row> withoutUnused(Dataset<Row> rows) {
        // By position, since names may repeat.
        String[] positions = IntStream.range(0, frame.length())
                .mapToObj(ordinal -> "c" + ordinal)
                .toArray(String[]::new);
        Set<Integer> used = Stream.concat(
                        Stream.ofNullable(routing), topics.values().stream().flatMap(TopicPlan::selections))
                .flatMap(WritePlan::topLevelOrdinals)
                .collect(Collectors.toSet());
        boolean usesAll = isTextInput || settings.deadLetterTopic() != null;
        return rows.toDF(positions)
                .select(IntStream.range(0, positions.length)
                        .mapToObj(ordinal -> usesAll || used.contains(ordinal)
                                ? col(positions[ordinal])
                                : lit(null).as(positions[ordinal]))
                        .toArray(Column[]::new));
    }

    private static Stream<Integer> topLevelOrdinals(Selection selection) {
        if (selection instanceof Selection.Group group) {
            return Stream.concat(group.members().stream(), Stream.ofNullable(group.presence()))
                    .flatMap(WritePlan::topLevelOrdinals);
        }
        Selection.Leaf leaf = (Selection.Leaf) selection;
        return Stream.of(
                leaf.parent().ordinals().isEmpty()
                        ? leaf.ordinal()
                        : leaf.parent().ordinals().get(0));
    }
}
