package dev.polytopic.spark;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.decode.ProgressCounts;
import dev.polytopic.spark.internal.read.CachedRecords;
import dev.polytopic.spark.internal.read.Decoded;
import dev.polytopic.spark.internal.table.BoundModel;
import dev.polytopic.spark.internal.table.TableId;
import dev.polytopic.validation.ValidationException;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQueryProgress;

/**
 * The records of a read, batch or streaming, as tables. Within one action or query, each message is parsed once.
 *
 * <p>A table's {@code error} is null for a good message, and else a struct of {@code side}, {@code kind},
 * {@code path}, {@code message} and the original {@code key} and {@code value}. A tombstone has a null value and a
 * null error. With a dead-letter topic, the first call on a batch reads it all and sends its dead letters.
 */
public final class TopicRecords {
    private static final String ALL = "all";

    private final BoundModel boundModel;
    private final Decoded decoded;

    TopicRecords(BoundModel boundModel, Decoded decoded) {
        this.boundModel = boundModel;
        this.decoded = decoded;
    }

    /** The counts of one micro-batch of a query on these tables, by topic. */
    public static Map<String, Counts> countsIn(StreamingQueryProgress progress) {
        return ProgressCounts.in(progress);
    }

    /**
     * One topic, by its name, its alias or a name that a pattern covers: the columns of Spark's Kafka source with {@code key} and {@code value} typed, and {@code error}.
     * The reader's option {@code view} makes it the topic's changes, or its current state.
     *
     * @throws ValidationException if the model has no such topic, or the topic cannot have the view
     */
    public Dataset<Row> topic(String name) {
        return decoded.frameOf(
                boundModel.table(TableId.of(name, boundModel.settings().model().topics())));
    }

    /** All topics: the metadata, a struct of {@code key} and {@code value} for each topic, and {@code error}. */
    public Dataset<Row> all() {
        if (boundModel.settings().hasView()) {
            throw new ValidationException("a view is of one topic; ask for it with topic(name)");
        }
        return boundModel.table(TableId.ALL).frameOf(decoded.rows(ALL));
    }

    /** The bad messages, those that DROPMALFORMED leaves out too: the metadata and {@code error}. */
    public Dataset<Row> errors() {
        return boundModel.table(TableId.ERRORS).frameOf(decoded.badRows(ALL));
    }

    /** A batch's counts, for each topic that has messages. Unless cached, the first call reads the batch. */
    public Map<String, Counts> counts() {
        return decoded.counts();
    }

    /** Reads and parses a batch now, once, and keeps it for all its tables until {@link #unpersist}. */
    public TopicRecords cache() {
        return new TopicRecords(boundModel, decoded.cache());
    }

    /** Frees what {@link #cache} keeps. */
    public void unpersist() {
        if (decoded instanceof CachedRecords cached) {
            cached.unpersist();
        }
    }

    /** Gives a sink the name and table of each of a batch's topics that has messages, with one read of Kafka. */
    public void foreachTopic(BiConsumer<String, Dataset<Row>> sink) {
        List<String> names = boundModel.topicNames();
        whileCached(cached -> {
            for (int topicIndex : cached.topicsWithMessages()) {
                sink.accept(names.get(topicIndex), cached.frameOf(boundModel.table(topicIndex)));
            }
        });
    }

    /**
     * A stream's writer that gives each micro-batch, cached, and its id to a sink: one query, one checkpoint and one
     * read of Kafka for all topics. After a failure the sink gets the same id and records again.
     */
    public DataStreamWriter<Row> foreachBatch(BiConsumer<TopicRecords, Long> sink) {
        boundModel.checkResumable();
        VoidFunction2<Dataset<Row>, Long> eachBatch = (rows, id) -> {
            TopicRecords batch = new TopicRecords(boundModel, new CachedRecords(rows));
            try {
                sink.accept(batch, id);
            } finally {
                batch.unpersist();
            }
        };
        return decoded.rows(ALL).writeStream().foreachBatch(eachBatch);
    }

    BoundModel boundModel() {
        return boundModel;
    }

    /** Runs an action on these records cached, and unpersists them afterwards unless they were already cached. */
    void whileCached(Consumer<CachedRecords> work) {
        CachedRecords cached = decoded.cache();
        try {
            work.accept(cached);
        } finally {
            if (!(decoded instanceof CachedRecords)) {
                cached.unpersist();
            }
        }
    }
}
