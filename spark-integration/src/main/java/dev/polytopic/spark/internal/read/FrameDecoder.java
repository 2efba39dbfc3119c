package dev.polytopic.spark.internal.read;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.spark.internal.catalyst.Call;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.decode.RecordOrdinals;
import dev.polytopic.spark.internal.decode.SchemaIdOf;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.row.RecordHeaders;
import dev.polytopic.spark.internal.row.TopicCache;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.validation.internal.Problems;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** Decodes a frame of records into one that has their metadata beside the columns of {@link RecordDecoder}. */
final class FrameDecoder {
    private final BoundModel model;
    private final List<TopicModel> topics;
    private final RecordOrdinals ordinals;

    /** For records with these columns. The decoder gets only those that it reads, so that Spark can prune the others. */
    FrameDecoder(BoundModel model, StructType records) {
        this.model = model;
        topics = model.settings().model().topics();
        StructField[] read = Stream.of(records.fields())
                .filter(field -> RecordOrdinals.NAMES.contains(field.name().toLowerCase(Locale.ROOT)))
                .toArray(StructField[]::new);
        ordinals = RecordOrdinals.of(new StructType(read), model.settings().model(), new Problems());
    }

    /**
     * Decodes inside {@code inline(array(...))}, which runs exactly once a record and still lets a filter on metadata
     * go first. In a plain projection, Spark would copy the call into filters and parse twice, or drop it under
     * {@code count()} and hide bad messages.
     */
    Dataset<Row> decode(Dataset<Row> records, RecordDecoder decoder) {
        List<Column> columns = new ArrayList<>();
        model.recordColumns().forEach(field -> columns.add(Catalyst.columnNamed(field.name())));
        model.settings()
                .options()
                .find(OptionTable.SCHEMA_ID_COLUMN)
                .ifPresent(name -> columns.add(schemaId().as(name)));
        Column record = functions.struct(Stream.of(ordinals.type().fieldNames())
                .map(Catalyst::columnNamed)
                .toArray(Column[]::new));
        columns.add(functions.inline(functions.array(Call.bound("parse_topics", record, decoder.reading(ordinals)))));
        Dataset<Row> decoded = records.select(columns.toArray(Column[]::new));
        return ordinals.topic() >= 0
                ? decoded
                : decoded.withColumn("topic", lit(topics.get(0).name()));
    }

    /** Those of some records that belong to one entry of the model. */
    Dataset<Row> recordsOf(int topic, Dataset<Row> records) {
        if (ordinals.topic() < 0) {
            return records;
        }
        return records.filter(
                topics.get(topic).pattern().isEmpty()
                        ? col("topic").equalTo(topics.get(topic).name())
                        : index().equalTo(topic));
    }

    private Column schemaId() {
        Column headers = ordinals.headers() < 0 ? lit(null).cast(RecordHeaders.TYPE) : col("headers");
        Column message = functions.struct(col("value").cast(DataTypes.BinaryType), headers);
        Map<SchemaIdOf, List<Integer>> byFraming = new LinkedHashMap<>();
        IntStream.range(0, topics.size())
                .forEach(topic -> model.formats()
                        .get(topic)
                        .schemaIds()
                        .ifPresent(ids -> byFraming
                                .computeIfAbsent(ids, first -> new ArrayList<>())
                                .add(topic)));
        Column id = lit(null).cast(DataTypes.StringType);
        for (Map.Entry<SchemaIdOf, List<Integer>> framing : byFraming.entrySet()) {
            Column isFramed = (ordinals.topic() < 0 ? lit(0) : index())
                    .isin(framing.getValue().toArray());
            id = functions
                    .when(isFramed, Call.bound("schema_id", message, framing.getKey()))
                    .otherwise(id);
        }
        return id;
    }

    /** The index in the model of a record's topic. */
    private Column index() {
        return Call.bound("topic_index", col("topic"), new IndexOf(new TopicIndex(topics)));
    }

    private record IndexOf(TopicIndex index) implements Evaluator {
        @Override
        public DataType resultType() {
            return DataTypes.IntegerType;
        }

        @Override
        public Task newTask() {
            TopicCache<Integer> indexes = new TopicCache<>(index::indexOf);
            return topic -> indexes.get((UTF8String) topic);
        }
    }
}
