package dev.polytopic.spark.internal.table;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.polytopic.codec.Side;
import dev.polytopic.internal.envelope.RowChange;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.decode.TopicFormats;
import dev.polytopic.spark.internal.decode.Unpack;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.table.TableColumn.Part;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Defines a table once for all entry points: which messages it shows, and its columns. It comes from a
 * {@link BoundModel}. {@link #frameOf} gives its rows as a query, and {@link #newRows} gives the same rows inside a
 * task.
 *
 * @param id its topics and event type
 * @param topic the index in the model of its topic; -1 for a table of all
 * @param view what a row represents
 * @param mode what a bad message does
 * @param columns those that it shows
 * @param metadataColumns those that a query has only if it names them
 * @param decoder decodes the model's records, pruned to what the columns need
 */
public record TableDescription(
        TableId id,
        int topic,
        View view,
        Mode mode,
        List<TableColumn> columns,
        List<TableColumn> metadataColumns,
        RecordDecoder decoder)
        implements Serializable {

    public StructType schema() {
        return new StructType(columns.stream().map(TableColumn::field).toArray(StructField[]::new));
    }

    /** The formats of a single-topic table. */
    public TopicFormats formats() {
        return decoder.formatsAt(topic);
    }

    /** This table, showing its metadata columns after the others. */
    public TableDescription withMetadataColumns() {
        return with(Stream.concat(columns.stream(), metadataColumns.stream()).toList());
    }

    /** This table without the columns of one part. */
    public TableDescription without(Part part) {
        return with(columns.stream().filter(column -> column.part() != part).toList());
    }

    /** This table with only the columns that a query looks at, each of them whole. */
    public TableDescription withColumnsOf(Demand demand) {
        return with(columns.stream()
                .filter(column -> !demand.of(column.name()).isNone())
                .toList());
    }

    /** This table and its decoder, pruned to the columns and fields that a query uses. */
    public TableDescription keeping(Demand demand) {
        List<TableColumn> kept = new ArrayList<>();
        Map<Integer, Demand> keys = new HashMap<>();
        Map<Integer, Demand> values = new HashMap<>();
        for (TableColumn column : withColumnsOf(demand).columns) {
            Demand wanted = isNarrowed(column) ? demand.of(column.name()) : Demand.WHOLE;
            kept.add(column.keeping(wanted));
            switch (column.part()) {
                case KEY -> keys.put(topic, wanted);
                case VALUE -> values.put(topic, wanted);
                case VALUE_FIELD -> values.merge(topic, wanted.within(column.name()), Demand::and);
                case TOPIC -> {
                    keys.put(column.topic(), wanted.of("key"));
                    values.put(column.topic(), wanted.of("value"));
                }
                default -> {}
            }
        }
        if (id.eventType() != null) {
            values.put(topic, values.getOrDefault(topic, Demand.NONE).within(id.eventType()));
        }
        return new TableDescription(id, topic, view, mode, kept, List.of(), decoder.keeping(keys, values));
    }

    /**
     * Makes this table's rows in one task. Under {@code view=latest}, the task must get only {@linkplain #shownAmong current} rows.
     *
     * @param records the columns of the records, which may include the decoder's
     */
    public TableRows newRows(StructType records) {
        return new TableRows(this, records);
    }

    /** This table as a query on the decoded rows of its entries of the model. */
    public Dataset<Row> frameOf(Dataset<Row> decoded) {
        // All fields share one call, so that Spark unpacks a value once.
        Column value = topic < 0 ? lit(null) : value();
        return shownAmong(decoded)
                .select(columns.stream()
                        .map(column -> expressionOf(column, value).as(column.name()))
                        .toArray(Column[]::new));
    }

    /** Those decoded rows that this table shows. */
    public Dataset<Row> shownAmong(Dataset<Row> decoded) {
        Dataset<Row> rows = id.recordsAmong(decoded);
        rows = topic >= 0 && formats().splitting() != null ? split(rows) : rows;
        // Apply the mode last. If a bad message were dropped first, its key's previous message would look current.
        rows = view == View.LATEST ? LatestMessages.of(rows, formats(), mode) : rows;
        for (int status : List.of(RecordDecoder.GOOD, RecordDecoder.TOMBSTONE, RecordDecoder.BAD)) {
            rows = shows(status) ? rows : rows.filter(col(RecordDecoder.STATUS).notEqual(status));
        }
        return id.eventType() == null ? rows : rows.filter(value().isNotNull());
    }

    /** A decoded row for each part of a message. Only the first of a bad message repeats its bytes. */
    private static Dataset<Row> split(Dataset<Row> decoded) {
        String part = "__polytopic_part";
        Column key = col(part).getField("key");
        Column error = col(RecordDecoder.ERROR);
        Column bare = error.withField("value", lit(null).cast(DataTypes.BinaryType));
        return decoded.select(col("*"), functions.posexplode(Unpack.parts()).as(new String[] {part + "_at", part}))
                .withColumn(RecordDecoder.VALUE, col(part).getField("value"))
                .withColumn(
                        RecordDecoder.ERROR,
                        functions.when(col(part + "_at").equalTo(0), error).otherwise(bare))
                .withColumn(
                        SortedMessage.ROW_KEY,
                        functions
                                .when(key.equalTo(RowChange.MESSAGE_KEY), col(RecordDecoder.KEY))
                                .otherwise(key.cast(DataTypes.BinaryType)))
                .drop(part, part + "_at");
    }

    /** Whether a message of some status is a row. */
    boolean shows(int status) {
        if (id.kind() == TableId.Kind.ERRORS) {
            return status == RecordDecoder.BAD;
        }
        return status == RecordDecoder.BAD
                ? mode != Mode.DROPMALFORMED
                : status == RecordDecoder.GOOD || view != View.CHANGES;
    }

    private Column expressionOf(TableColumn column, Column value) {
        return switch (column.part()) {
            case RECORD, SCHEMA_ID -> Catalyst.columnNamed(column.source());
            case KEY -> unpacked(topic, Side.KEY);
            case VALUE -> value;
            case VALUE_FIELD -> value.getField(column.name());
            case TOPIC ->
                functions.when(
                        col(RecordDecoder.INDEX).equalTo(column.topic()),
                        functions.struct(
                                unpacked(column.topic(), Side.KEY).as("key"),
                                unpacked(column.topic(), Side.VALUE).as("value")));
            case TOMBSTONE -> col(RecordDecoder.STATUS).equalTo(RecordDecoder.TOMBSTONE);
            case ERROR -> col(RecordDecoder.ERROR);
        };
    }

    private Column value() {
        Column value = unpacked(topic, Side.VALUE);
        return id.eventType() == null ? value : value.getField(id.eventType());
    }

    private Column unpacked(int index, Side side) {
        return Unpack.column(decoder.formatsAt(index), index, side);
    }

    /** Undecoded columns and rows from an envelope are never pruned. */
    private boolean isNarrowed(TableColumn column) {
        return switch (column.part()) {
            case KEY -> true;
            case VALUE, VALUE_FIELD, TOPIC -> view == View.MESSAGES;
            case RECORD, SCHEMA_ID, TOMBSTONE, ERROR -> false;
        };
    }

    private TableDescription with(List<TableColumn> shown) {
        return new TableDescription(id, topic, view, mode, shown, List.of(), decoder);
    }
}
