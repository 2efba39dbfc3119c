package dev.polytopic.spark.internal.table;

import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.decode.RecordOrdinals;
import dev.polytopic.spark.internal.decode.TopicFormats;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A read's model with its formats bound to their current schemas. Every entry point gets its decoder and its
 * {@link TableDescription}s here. To follow schema changes, a job {@linkplain #bindAgain binds again} and asks for the
 * same {@link TableId}s.
 */
public final class BoundModel {
    private final ReadSettings settings;
    private final StructType records;
    private final ZoneId zone;
    private final TopicIndex index;
    private final List<TopicFormats> formats;
    private final RecordDecoder decoder;
    private final TableColumns columns;

    /** Tables with equal schemas share their columns, so that a task with a thousand tables serializes them once. */
    private final Map<Shape, List<TableColumn>> columnsByShape = new ConcurrentHashMap<>();

    private record Shape(TopicFormats formats, @Nullable String eventType) {}

    /**
     * Binds the formats, for records that have some columns.
     *
     *
     * @throws ValidationException with the problems so far and all others
     */
    public BoundModel(ReadSettings settings, StructType records, ZoneId zone, Problems problems) {
        this(settings, records, zone, problems, columns -> {});
    }

    private BoundModel(
            ReadSettings settings,
            StructType records,
            ZoneId zone,
            Problems problems,
            Consumer<TableColumns> moreChecks) {
        this.settings = settings;
        this.records = records;
        this.zone = zone;
        List<TopicModel> topics = settings.model().topics();
        List<TopicFormats> bound = TopicFormats.bind(topics, zone, problems);
        RecordOrdinals ordinals = RecordOrdinals.of(records, settings.model(), problems);
        columns = new TableColumns(settings, records);
        moreChecks.accept(columns);
        problems.throwIfAny();
        formats = IntStream.range(0, topics.size())
                .mapToObj(topic -> problems.at(topics.get(topic).name())
                        .attempt(() -> bound.get(topic).inViewOf(settings)))
                .flatMap(Optional::stream)
                .toList();
        problems.throwIfAny();
        index = new TopicIndex(topics);
        decoder = new RecordDecoder(ordinals, settings, formats);
    }

    /**
     * Validates all of a read, and binds it.
     *
     * @throws ValidationException with every problem
     */
    public static BoundModel of(ReadSettings settings, StructType records, ZoneId zone) {
        Problems problems = new Problems();
        settings.check(problems);
        return new BoundModel(settings, records, zone, problems, columns -> columns.checkNames(problems));
    }

    /** This read with the schemas that its files and its registry have now, and with a zone for times that name none. */
    public BoundModel bindAgain(ZoneId newZone) {
        return of(settings, records, newZone);
    }

    public ZoneId zone() {
        return zone;
    }

    public ReadSettings settings() {
        return settings;
    }

    /** The names of the model's entries, in its order. */
    public List<String> topicNames() {
        return settings.model().topics().stream().map(TopicModel::name).toList();
    }

    /** The formats of the model's entries, in its order. */
    public List<TopicFormats> formats() {
        return formats;
    }

    /** The decoder of whole records. */
    public RecordDecoder decoder() {
        return decoder;
    }

    /** The record's columns that tables pass through undecoded. */
    public List<StructField> recordColumns() {
        return columns.kept();
    }

    /** The table of the entry at an index of the model. */
    public TableDescription table(int entry) {
        return table(TableId.ofEntry(settings.model().topics().get(entry).name()));
    }

    /**
     * A table as the readers show it.
     *
     * @throws ValidationException if the model has no such table, or it cannot have the read's view
     */
    public TableDescription table(TableId id) {
        return switch (id.kind()) {
            case ERRORS ->
                new TableDescription(id, -1, View.MESSAGES, settings.mode(), columns.ofErrors(), List.of(), decoder);
            case ALL -> {
                if (settings.hasView()) {
                    IntStream.range(0, formats.size()).forEach(this::table);
                    if (formats.stream().anyMatch(topic -> topic.splitting() != null)) {
                        throw new ValidationException("this view is of one topic; name it with the option topic");
                    }
                }
                yield describe(id, -1, columns.ofAll(formats), List.of());
            }
            case TOPIC, ENTRY -> {
                int topic = indexOf(id);
                yield describe(id, topic, columnsOf(id, formats.get(topic)), List.of());
            }
        };
    }

    /** A topic's table as a catalog shows it: the value's fields are its columns, and all else is metadata. */
    public TableDescription catalogTable(TableId id) {
        int topic = indexOf(id);
        List<TableColumn> shown = TableColumns.ofValue(formats.get(topic), id.eventType());
        boolean hasSeveralTopics =
                settings.model().topics().get(topic).pattern().isPresent();
        return describe(id, topic, shown, columns.metadataBeside(shown, formats.get(topic), hasSeveralTopics));
    }

    /**
     * Checks that a stream or an incremental read can produce the view.
     *
     * @throws ValidationException if the view needs the whole topic
     */
    public void checkResumable() {
        if (settings.view() == View.LATEST) {
            throw LatestMessages.notForStreams();
        }
    }

    private List<TableColumn> columnsOf(TableId id, TopicFormats topic) {
        return columnsByShape.computeIfAbsent(new Shape(topic, id.eventType()), shape -> {
            Problems problems = new Problems();
            List<TableColumn> shown = columns.ofTopic(topic, id.eventType(), problems.at(id.topic()));
            problems.throwIfAny();
            return shown;
        });
    }

    private TableDescription describe(TableId id, int topic, List<TableColumn> shown, List<TableColumn> metadata) {
        return new TableDescription(id, topic, settings.view(), settings.mode(), shown, metadata, decoder);
    }

    private int indexOf(TableId id) {
        int topic = index.indexOf(id.topic());
        if (topic < 0) {
            throw new ValidationException("the model has no topic " + id.topic());
        }
        return topic;
    }
}
