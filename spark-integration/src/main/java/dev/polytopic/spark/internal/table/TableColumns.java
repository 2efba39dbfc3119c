package dev.polytopic.spark.internal.table;

import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.change.Envelopes;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.decode.TopicFormats;
import dev.polytopic.spark.internal.options.JobOption;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.table.TableColumn.Part;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.validation.internal.Problems;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Decides which columns each kind of table has. Beside a value's own fields, every other column has a leading underscore. */
final class TableColumns {
    private static final String TOPIC = "topic";

    private final ReadSettings settings;
    private final StructType records;
    private final List<StructField> kept;

    TableColumns(ReadSettings settings, StructType records) {
        this.settings = settings;
        this.records = records;
        String left = settings.options().get(OptionTable.INCLUDE_HEADERS) ? "(?i)key|value" : "(?i)key|value|headers";
        kept = Stream.of(records.fields())
                .filter(field -> !field.name().matches(left))
                .toList();
    }

    /** The record's columns that tables pass through undecoded. */
    List<StructField> kept() {
        return kept;
    }

    /** The key, the value, the record's metadata and the error; or the row, if the view unwraps one. */
    List<TableColumn> ofTopic(TopicFormats formats, @Nullable String eventType, Problems problems) {
        if (formats.envelope() != null) {
            return ofRow(formats, eventType, problems);
        }
        Envelopes.checkPlain(formats.value(), settings.view(), problems);
        TableColumn key = TableColumn.of("key", formats.keyType(), Part.KEY);
        return aroundMetadata(List.of(key, TableColumn.of("value", typeOf(formats, eventType), Part.VALUE)), List.of());
    }

    /** The record's metadata, a struct of key and value for each topic, and the error. */
    List<TableColumn> ofAll(List<TopicFormats> formats) {
        List<TopicModel> topics = settings.model().topics();
        return aroundMetadata(
                List.of(),
                IntStream.range(0, topics.size())
                        .mapToObj(topic -> TableColumn.ofTopic(topics.get(topic).alias(), topic, formats.get(topic)))
                        .toList());
    }

    /** The record's metadata and the error. */
    List<TableColumn> ofErrors() {
        return aroundMetadata(List.of(), List.of());
    }

    /** The value's fields, or the value if it has none. */
    static List<TableColumn> ofValue(TopicFormats formats, @Nullable String eventType) {
        // All nullable, so that a write's missing field gets our error and not Spark's.
        DataType value = typeOf(formats, eventType).asNullable();
        return value instanceof StructType struct
                ? TableColumn.ofFields(struct)
                : List.of(TableColumn.of("value", value, Part.VALUE));
    }

    /** The metadata columns of a catalog's table, except those whose names the value uses. */
    List<TableColumn> metadataBeside(List<TableColumn> value, TopicFormats formats, boolean hasSeveralTopics) {
        List<TableColumn> columns = new ArrayList<>(List.of(TableColumn.of("_key", formats.keyType(), Part.KEY)));
        Stream.of("partition", "offset", "timestamp", "headers")
                .forEach(name -> columns.add(underscored(records.apply(name))));
        columns.add(TableColumn.of("_tombstone", DataTypes.BooleanType, Part.TOMBSTONE));
        columns.add(underscoredError());
        schemaId().ifPresent(columns::add);
        if (hasSeveralTopics) {
            columns.add(underscored(records.apply(TOPIC)));
        }
        columns.removeIf(column -> isAmong(value, column.name()));
        return columns;
    }

    /** Reports each name that two columns of a table would share. */
    void checkNames(Problems problems) {
        Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        taken.add(TOPIC);
        kept.forEach(field -> taken.add(field.name()));
        BiConsumer<JobOption<String>, String> claim = (option, name) -> {
            if (!taken.add(name) || name.matches("(?i)key|value")) {
                problems.add("the column " + name + " collides with another; choose a new name with " + option.name());
            }
        };
        claim.accept(OptionTable.ERROR_COLUMN, settings.errorColumn());
        schemaId().ifPresent(column -> claim.accept(OptionTable.SCHEMA_ID_COLUMN, column.name()));

        settings.model().topics().stream()
                .filter(topic -> taken.contains(topic.alias()))
                .forEach(topic -> problems.at(topic.name())
                        .add("its column collides with the column " + topic.alias() + "; set an alias"));
    }

    /** A change keeps its key and offset, for a MERGE and to identify a bad row. A current row needs neither. */
    private List<TableColumn> ofRow(TopicFormats formats, @Nullable String eventType, Problems problems) {
        boolean hasError = settings.mode() == Mode.PERMISSIVE;
        boolean hasKey = settings.view() == View.CHANGES || hasError;
        List<TableColumn> others = new ArrayList<>();
        if (hasKey) {
            others.add(TableColumn.of("_key", formats.keyType(), Part.KEY));
        }
        kept.stream()
                .filter(field -> hasKey
                        ? !field.name().equals("timestampType")
                        : field.name().equalsIgnoreCase("headers"))
                .forEach(field -> others.add(underscored(field)));
        schemaId().ifPresent(others::add);
        if (hasError) {
            others.add(underscoredError());
        }
        List<TableColumn> row = ofValue(formats, eventType);
        row.stream()
                .filter(column -> isAmong(others, column.name()))
                .forEach(column ->
                        problems.add("the row's column " + column.name() + " collides with one that the view adds"));
        return Stream.concat(row.stream(), others.stream()).toList();
    }

    private List<TableColumn> aroundMetadata(List<TableColumn> before, List<TableColumn> after) {
        List<TableColumn> columns = new ArrayList<>(before);
        kept.forEach(field -> columns.add(TableColumn.ofRecord(field.name(), field)));
        schemaId().ifPresent(columns::add);
        if (kept.stream().noneMatch(field -> field.name().equalsIgnoreCase(TOPIC))) {
            // With one topic in the model the records may lack this column. Decoding then adds it.
            columns.add(TableColumn.ofRecord(TOPIC, DataTypes.createStructField(TOPIC, DataTypes.StringType, false)));
        }
        columns.addAll(after);
        columns.add(TableColumn.of(settings.errorColumn(), RecordDecoder.ERROR_TYPE, Part.ERROR));
        return columns;
    }

    private static DataType typeOf(TopicFormats formats, @Nullable String eventType) {
        DataType value = formats.envelope() == null
                ? formats.valueType()
                : formats.envelope().shown();
        if (eventType == null) {
            return value;
        }
        List<String> types = value instanceof StructType struct && formats.envelope() == null
                ? List.of(struct.fieldNames())
                : List.of();
        if (!types.contains(eventType)) {
            throw new ValidationException(
                    "the value has no event type " + eventType + NameSuggestions.advice(eventType, types));
        }
        return ((StructType) value).apply(eventType).dataType();
    }

    private Optional<TableColumn> schemaId() {
        return settings.options()
                .find(OptionTable.SCHEMA_ID_COLUMN)
                .map(name -> TableColumn.of(name, DataTypes.StringType, Part.SCHEMA_ID));
    }

    private TableColumn underscoredError() {
        String name = settings.options().find(OptionTable.ERROR_COLUMN).orElse("_error");
        return TableColumn.of(name, RecordDecoder.ERROR_TYPE, Part.ERROR);
    }

    private static TableColumn underscored(StructField field) {
        return TableColumn.ofRecord("_" + field.name(), field);
    }

    private static boolean isAmong(List<TableColumn> columns, String name) {
        return columns.stream().anyMatch(column -> column.name().equalsIgnoreCase(name));
    }
}
