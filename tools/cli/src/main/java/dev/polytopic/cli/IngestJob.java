package dev.polytopic.cli;

import dev.polytopic.ingest.Ingest;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.Trigger;
import org.jspecify.annotations.Nullable;

/** Runs {@code ingest}: as a stream, as a retry of errors, or as a backfill. */
final class IngestJob {
    private final SparkSession spark;
    private final Ingest ingest;
    private final Console console;

    /** For a model that has its servers. If it has no topics, its registry describes them. */
    IngestJob(SparkSession spark, String to, MultiTopicModel model, Map<String, String> options, Console console) {
        this.spark = spark;
        this.console = console;
        Ingest described = Ingest.to(to).model(model);
        for (Map.Entry<String, String> option : options.entrySet()) {
            described = described.option(option.getKey(), option.getValue());
        }
        ingest = described;
    }

    /** With no interval, it ends when it has taken what is there now. */
    void stream(String checkpoint, @Nullable Duration interval) {
        // Iceberg closes its thread pools as soon as the JVM begins to stop, so no commit could follow.
        StreamRun run = StreamRun.stoppingAtOnce(console);
        AtomicBoolean hasNews = new AtomicBoolean();
        DataStreamWriter<Row> stream = ingest.stream(spark, counts -> {
            if (!counts.isEmpty()) {
                hasNews.set(true);
                summarize("Ingested", counts);
            }
        });
        Catalyst.withOptions(stream, Map.of("checkpointLocation", checkpoint));
        if (interval != null) {
            run.untilStopped(stream.trigger(Trigger.ProcessingTime(interval.toMillis())), "Ingesting");
            return;
        }
        run.toItsEnd(stream);
        if (!hasNews.get()) {
            console.notice("No new messages.");
        }
    }

    void retryErrors() {
        summarize("Retried", ingest.retryErrors(spark));
    }

    void backfill(String topic, Instant since) {
        summarize("Backfilled", ingest.backfill(spark, topic, since));
    }

    private void summarize(String verb, Map<String, Counts> counts) {
        if (Summary.print(verb, counts, console).bad() > 0) {
            console.notice("The bad messages are in the table _errors, with their causes.");
        }
    }
}
