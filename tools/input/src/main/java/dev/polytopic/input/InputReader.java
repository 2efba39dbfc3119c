package dev.polytopic.input;

import static java.util.Objects.requireNonNull;

import dev.polytopic.format.Format;
import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.model.Model;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Turns files into what the writer takes. Parquet and ORC keep their types. Text takes its shape from the model and
 * leaves its values as strings, so that the writer's conversions decide each one. Immutable.
 */
public final class InputReader {
    private static final String STAND_IN_COLUMN = "polytopic_nothing";

    private final SparkSession spark;
    private final Model model;
    private final List<String> routing;
    private final InputOptions options;
    private final boolean keepsOriginals;
    private final List<TopicShape> topics;

    private InputReader(
            SparkSession spark, Model model, List<String> routing, InputOptions options, boolean keepsOriginals) {
        this.spark = spark;
        this.model = model;
        this.routing = routing;
        this.options = options;
        this.keepsOriginals = keepsOriginals;
        topics = model.topics().stream()
                .map(topic -> new TopicShape(topic, options))
                .toList();
    }

    /**
     * A reader of rows for all topics of a model, or for only one, whatever their routing column says.
     * The model must be valid, and have passed {@link #check}.
     */
    public static InputReader of(
            SparkSession spark, MultiTopicModel model, @Nullable String topic, InputOptions options) {
        List<String> routing = model.topicNameField()
                .map(field -> ColumnPath.parse(field).names())
                .orElse(List.of());
        return new InputReader(spark, topic == null ? model : model.topic(topic), routing, options, false);
    }

    /** Refuses a model that lacks the one topic or, without one, cannot route rows. It needs no Spark. */
    public static void check(MultiTopicModel model, @Nullable String topic, InputOptions options) {
        if (topic != null) {
            model.topic(topic);
        } else if (model.topics().size() > 1 && model.topicNameField().isEmpty()) {
            throw new ValidationException("a model of several topics needs a topicNameField to be written, or "
                    + options.wording().topic());
        }
    }

    /** This reader, keeping each row's text for its dead letter. */
    public InputReader keepingOriginals() {
        return new InputReader(spark, model, routing, options, true);
    }

    /**
     * Finds the files of some files, folders and globs, and reads text files through once.
     *
     * @throws ValidationException if an input matches no file, a format is unknown or an option does not apply
     * @throws InputException as the cause of Spark's own exception, if a file is malformed
     */
    public PreparedInput read(List<String> inputs) {
        options.refuseStreamOptions();
        List<InputFile> files =
                InputFile.list(inputs, options, spark.sparkContext().hadoopConfiguration());
        options.checkApplyTo(formatsOf(files));
        return read(files, Extent.ALL_ROWS);
    }

    /** Some files of a stream, or none. Later files may have the columns and the topics that these lack. */
    PreparedInput readPart(List<InputFile> files) {
        return read(files, Extent.SOME_ROWS);
    }

    SparkSession spark() {
        return spark;
    }

    InputOptions options() {
        return options;
    }

    private PreparedInput read(List<InputFile> files, Extent extent) {
        List<InputFormat> formats = formatsOf(files);
        if (formats.stream().noneMatch(InputFormat::isTyped)) {
            return readText(files, extent);
        }
        if (formats.size() > 1) {
            throw new ValidationException("files of the formats " + formats + " cannot be written in one call");
        }
        return new PreparedInput(
                model, withoutIdleRouting(readTyped(files)), OptionalLong.empty(), List.of(), List.of());
    }

    private Dataset<Row> readTyped(List<InputFile> files) {
        // A folder named id=00123 is a column too, and must keep its zeros.
        spark.conf().set("spark.sql.sources.partitionColumnTypeInference.enabled", false);
        Map<String, List<String>> byBase = new LinkedHashMap<>();
        for (InputFile file : files) {
            String base = file.root().equals(file.path().getParent())
                    ? ""
                    : file.root().toString();
            byBase.computeIfAbsent(base, none -> new ArrayList<>()).add(InputFile.literal(file.path()));
        }
        List<Dataset<Row>> frames = new ArrayList<>();
        byBase.forEach((base, paths) -> {
            DataFrameReader reader =
                    spark.read().format(files.get(0).format().toString()).option("mergeSchema", true);
            frames.add((base.isEmpty() ? reader : reader.option("basePath", base)).load(paths.toArray(String[]::new)));
        });
        return frames.stream().reduce(Dataset::unionByName).orElseThrow();
    }

    /** When all rows go to one topic, the routing column is still no part of a value, unless the topic names it. */
    private Dataset<Row> withoutIdleRouting(Dataset<Row> frame) {
        if (model.topicNameField().isPresent() || routing.isEmpty() || isNamed(routing, unseenRoot(topics.get(0)))) {
            return frame;
        }
        return frame.select(without(routing, frame.schema(), Catalyst::columnNamed));
    }

    // Column.dropFields would do, but takes a Scala collection.
    private static Column[] without(List<String> path, StructType struct, Function<String, Column> columnOf) {
        List<String> matches = NameMatcher.matching(path.get(0), new HashSet<>(List.of(struct.fieldNames())));
        List<Column> kept = new ArrayList<>();
        for (StructField field : struct.fields()) {
            Column column = columnOf.apply(field.name());
            boolean isOnPath = matches.contains(field.name());
            if (isOnPath && path.size() > 1 && field.dataType() instanceof StructType inner) {
                Column rest = functions.struct(without(path.subList(1, path.size()), inner, column::getField));
                kept.add(functions.when(column.isNotNull(), rest).as(field.name()));
            } else if (!isOnPath || path.size() > 1) {
                kept.add(column.as(field.name()));
            }
        }
        return kept.toArray(Column[]::new);
    }

    private PreparedInput readText(List<InputFile> files, Extent extent) {
        TopicRouter router = new TopicRouter(model);
        TextTasks tasks = new TextTasks(
                JavaSparkContext.fromSparkContext(spark.sparkContext()), files, options, knownNames(), router);
        InputSurvey survey = tasks.survey();
        boolean isConclusive = extent == Extent.ALL_ROWS && survey.rows() > 0;
        if (isConclusive) {
            requireRouting(survey.all());
        }
        List<TopicModel> written = new ArrayList<>(model.topics());
        List<WantedShape> roots = new ArrayList<>();
        for (int topicIndex = 0; topicIndex < topics.size(); topicIndex++) {
            TopicShape shapes = topics.get(topicIndex);
            if (shapes.needsRows() && survey.of(topicIndex).isEmpty() && !isConclusive) {
                written.set(topicIndex, standIn(written.get(topicIndex)));
                shapes = new TopicShape(written.get(topicIndex), options);
            }
            ObservedShape seen = survey.of(topicIndex).orElse(shapes.needsRows() ? survey.all() : new ObservedShape());
            WantedShape root = shapes.rootFor(seen, routing);
            addRouting(root);
            root.complete(seen, survey);
            if (isConclusive) {
                boolean nullsAreLeftOut = survey.hasJson() && namesAny(root, survey.all());
                root.dropAbsent(
                        survey.all(),
                        shape -> shape.isIgnored() || shape.isAdopted() || (nullsAreLeftOut && !shape.isRequired()));
            }
            roots.add(root);
        }
        if (isConclusive) {
            options.nullSpelling()
                    .checkPaths(roots.stream().map(WantedShape::type).toList());
        }
        List<String> unused = survey.all().names().stream()
                .filter(name -> roots.stream().noneMatch(root -> isNamed(List.of(name), root)))
                .toList();
        Dataset<Row> frame =
                new WriterFrame(spark, tasks.rows(), router).shapedBy(roots, options.nullSpelling(), keepsOriginals);
        return new PreparedInput(modelOf(written), frame, OptionalLong.of(survey.rows()), unused, tasks.splitFiles());
    }

    private void requireRouting(ObservedShape seen) {
        if (model.topicNameField().isPresent() && seen.lacks(routing.get(0))) {
            throw new ValidationException("topicNameField: the column " + routing.get(0) + " is missing"
                    + NameSuggestions.advice(routing.get(0), seen.names())
                    + ". Add it, or send every row to one topic with "
                    + options.wording().topic());
        }
    }

    private void addRouting(WantedShape root) {
        if (model.topicNameField().isPresent()) {
            root.require(routing);
        } else if (!routing.isEmpty() && !isNamed(routing, root)) {
            int depth = 1;
            while (depth < routing.size() && (root.isSchemaless() || isNamed(routing.subList(0, depth), root))) {
                depth++;
            }
            root.at(routing.subList(0, depth)).ignore();
        }
    }

    private ModelColumns knownNames() {
        ModelColumns names = new ModelColumns(new HashSet<>(), new HashSet<>());
        for (TopicShape topic : topics) {
            WantedShape root = unseenRoot(topic);
            root.at(routing);
            root.fields().forEach((name, shape) -> note(ModelColumns.normal(name), shape, names));
        }
        return names;
    }

    private WantedShape unseenRoot(TopicShape topic) {
        return topic.rootFor(new ObservedShape(), routing);
    }

    private Model modelOf(List<TopicModel> written) {
        return model.topicNameField()
                .map(field -> MultiTopicModel.of(model.name(), field, written))
                .orElseGet(() -> MultiTopicModel.of(model.name(), written));
    }

    private static void note(String path, WantedShape shape, ModelColumns names) {
        names.paths().add(path);
        if (shape.kind() == WantedShape.Kind.STRUCT) {
            names.structs().add(path);
            shape.fields().forEach((name, field) -> note(path + "." + ModelColumns.normal(name), field, names));
        }
    }

    private static boolean isNamed(List<String> path, WantedShape struct) {
        return path.isEmpty()
                || NameMatcher.matching(path.get(0), struct.fields().keySet()).stream()
                        .anyMatch(name -> isNamed(
                                path.subList(1, path.size()),
                                requireNonNull(struct.fields().get(name))));
    }

    /** Rows that have none of a topic's columns are the wrong rows, not rows of nulls. */
    private static boolean namesAny(WantedShape root, ObservedShape seen) {
        return root.fields().keySet().stream().anyMatch(name -> !seen.lacks(name));
    }

    /** A dummy format for a topic with no schema and no rows to derive one from, so that it is still created. */
    private static TopicModel standIn(TopicModel topic) {
        TopicModel.Builder standIn = TopicModel.builder(topic.name(), Format.plaintext())
                .valueFieldsNames(STAND_IN_COLUMN)
                .alias(topic.alias());
        topic.pattern().ifPresent(standIn::pattern);
        topic.partitions().ifPresent(standIn::partitions);
        topic.replicas().ifPresent(standIn::replicas);
        topic.compression().ifPresent(standIn::compression);
        topic.config().forEach(standIn::config);
        return standIn.build();
    }

    private static List<InputFormat> formatsOf(List<InputFile> files) {
        return files.stream().map(InputFile::format).distinct().toList();
    }

    private enum Extent {
        ALL_ROWS,
        SOME_ROWS
    }
}
