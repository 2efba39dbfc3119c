package dev.polytopic.spark;

import dev.polytopic.spark.internal.catalyst.Connector;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.read.Advance;
import dev.polytopic.spark.internal.read.IncrementalRun;
import dev.polytopic.spark.internal.read.KafkaSource;
import dev.polytopic.spark.offsets.OffsetStore;
import dev.polytopic.spark.offsets.RunReport;
import dev.polytopic.validation.ValidationException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;

/** Reads a batch of only the messages that have arrived since its last run. Immutable. */
public final class IncrementalReader {
    private final ReadSettings settings;
    private final OffsetStore store;
    private final long maxRecords;

    IncrementalReader(ReadSettings settings, OffsetStore store, long maxRecords) {
        this.settings = settings;
        this.store = store;
        this.maxRecords = maxRecords;
    }

    /** This reader, taking at most so many offsets a run, shared evenly among the partitions. */
    public IncrementalReader maxRecords(long count) {
        if (count < 1) {
            throw new ValidationException("maxRecords must be at least 1, found " + count);
        }
        return new IncrementalReader(settings, store, count);
    }

    /**
     * Reads from the stored offsets to the present ends, gives the records to the work, and stores the new offsets if
     * that returns. The records are cached, and are valid only within the work. The reader's starting options apply to
     * the first run alone.
     *
     * @throws IllegalStateException if the work's actions did not take every row; nothing is then stored
     * @throws dev.polytopic.spark.offsets.OffsetStoreException if the store is damaged, another run committed first, or
     *     Kafka no longer has the stored offsets and the option {@code failOnDataLoss} is not {@code false}
     */
    public RunReport run(SparkSession spark, Consumer<TopicRecords> work) {
        KafkaSource source = source(spark);
        return new IncrementalRun(source, store, maxRecords)
                .run(records -> work.accept(new TopicRecords(source.boundModel(), records)));
    }

    /** A run whose callback commits the offsets itself. */
    RunReport runWithOwnCommit(SparkSession spark, BiConsumer<TopicRecords, Advance> work) {
        KafkaSource source = source(spark);
        return new IncrementalRun(source, store, maxRecords)
                .runWithOwnCommit(
                        (records, advance) -> work.accept(new TopicRecords(source.boundModel(), records), advance));
    }

    private KafkaSource source(SparkSession spark) {
        Connector.require();
        KafkaSource source = new KafkaSource(spark, settings);
        source.boundModel().checkResumable();
        return source;
    }
}
