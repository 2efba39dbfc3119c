package dev.polytopic.spark.internal.read;

import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.catalyst.StreamPlan;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.fetch.Fetch;
import dev.polytopic.spark.internal.fetch.KafkaColumn;
import dev.polytopic.spark.internal.fetch.RecordTable;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.table.BoundModel;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Creates the batch or streaming frames through which the Java reader fetches from Kafka. */
public final class KafkaSource {
    private final SparkSession spark;
    private final BoundModel boundModel;

    /**
     * Validates the read. Kafka is not yet contacted.
     *
     * @throws dev.polytopic.validation.ValidationException with every problem
     */
    public KafkaSource(SparkSession spark, ReadSettings settings) {
        this(spark, BoundModel.of(settings, KafkaColumn.SCHEMA, Catalyst.timeZone(spark)));
    }

    /** For a read of Kafka's columns that is validated already. */
    public KafkaSource(SparkSession spark, BoundModel boundModel) {
        this.spark = spark;
        this.boundModel = boundModel;
    }

    /** The validated read. */
    public BoundModel boundModel() {
        return boundModel;
    }

    public SparkSession spark() {
        return spark;
    }

    /** Each table of a stream subscribes to all topics, because existing checkpoints hold offsets for all. */
    public LazyRecords stream() {
        boundModel.checkResumable();
        Fetch opened = Fetch.open(boundModel.settings());
        Fetch fetch = opened.only(() -> {
            ObservedCounts.follow(spark);
            return topicsOfRunningStream(opened);
        });
        fetch.checkStreamable();
        return new LazyRecords(boundModel, new RecordTable(fetch).readStream(spark));
    }

    /** A batch whose offsets are fixed now, so that every action sees the same records. */
    public LazyRecords batch() {
        Fetch fetch = Fetch.open(boundModel.settings());
        return batch(fetch.pinned());
    }

    /** A batch of what a fetch takes. */
    public LazyRecords batch(Fetch fetch) {
        return new LazyRecords(boundModel, records(fetch), topic -> records(fetch.only(topic)));
    }

    private Dataset<Row> records(Fetch fetch) {
        return new RecordTable(fetch).read(spark);
    }

    /** Spark pushes no filters to a stream, so the running query's decoders tell us which topics it needs. */
    private Predicate<String> topicsOfRunningStream(Fetch fetch) {
        List<RecordDecoder> decoders = StreamPlan.readersOf(
                        spark,
                        table -> table instanceof RecordTable records && records.isOf(fetch),
                        reader -> reader instanceof RecordDecoder decoder && decoder.stemsFrom(boundModel.decoder()))
                .stream()
                .map(RecordDecoder.class::cast)
                .toList();
        return topic -> decoders.isEmpty() || decoders.stream().anyMatch(decoder -> decoder.takes(topic));
    }
}
