package dev.polytopic.cli;

import dev.polytopic.cli.ReadOutput.Commit;
import dev.polytopic.cli.ReadOutput.Delivery;
import dev.polytopic.cli.ReadOutput.Position;
import dev.polytopic.spark.MultiTopicReader;
import dev.polytopic.spark.TopicRecords;
import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.spark.internal.hadoop.FileLocks;
import dev.polytopic.spark.offsets.OffsetStore;
import dev.polytopic.spark.offsets.Offsets;
import dev.polytopic.spark.offsets.RunReport;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.jspecify.annotations.Nullable;

/** The three ways to run {@code read}: once, from stored offsets, or as a stream. */
record ReadJob(
        SparkSession spark,
        MultiTopicReader reader,
        ReadOutput output,
        @Nullable String deadLetterTopic,
        Console console) {
    private static final String QUERY_ID = "sql.streaming.queryId";

    void snapshot() throws IOException {
        TopicRecords records = reader.read(spark).cache();
        try {
            output.take(records, Position.PLAIN).complete(() -> true);
            summarize("", records.counts());
        } finally {
            records.unpersist();
        }
    }

    void incremental(OffsetStore store, long maxRecords) {
        DeliveringStore delivering = new DeliveringStore(store);
        RunReport report = reader.incremental(delivering).maxRecords(maxRecords).run(spark, delivering::take);
        report.lost().forEach(lost -> console.notice("Skipped: " + lost + "."));
        summarize("", report.counts());
        if (report.backlog() > 0) {
            console.notice(report.backlog() + " more offsets are left for the next run.");
        }
    }

    void stream(String checkpoint, boolean availableNow) {
        StreamRun run = new StreamRun(console);
        DataStreamWriter<Row> stream = reader.readStream(spark).foreachBatch((records, id) -> {
            run.beginBatch();
            Position position = new Position(spark.sparkContext().getLocalProperty(QUERY_ID), id.toString());
            unchecked(() -> output.take(records, position).complete(() -> false));
            if (!records.counts().isEmpty()) {
                summarize("Batch " + id + ": ", records.counts());
            }
        });
        Catalyst.withOptions(stream, Map.of("checkpointLocation", checkpoint));
        if (availableNow) {
            run.toItsEnd(stream);
        } else {
            run.untilStopped(stream, "Reading");
        }
    }

    private void summarize(String prefix, Map<String, Counts> counts) {
        Counts all = counts.values().stream().reduce(Counts.NONE, Counts::plus);
        console.notice(
                prefix + "Read " + all.total() + (all.total() == 1 ? " message: " : " messages: ") + describe(all));
        counts.forEach((topic, count) -> console.notice("  " + topic + ": " + describe(count)));
        if (deadLetterTopic != null && all.bad() > 0) {
            console.notice("Bad messages went to " + deadLetterTopic
                    + ". Once the model fits them, `polytopic replay` sends them back.");
        }
    }

    private static String describe(Counts counts) {
        return counts.good() + " good, " + counts.tombstones()
                + (counts.tombstones() == 1 ? " tombstone, " : " tombstones, ") + counts.bad() + " bad";
    }

    private static void unchecked(FileLocks.Work work) {
        try {
            work.run();
        } catch (IOException e) {
            throw new CommandFailure("cannot write the output: " + e.getMessage(), e);
        }
    }

    /** Makes a run's output visible as part of its commit, so that a refused run leaves nothing behind. */
    private final class DeliveringStore implements OffsetStore {
        private final OffsetStore store;
        private Offsets start = Offsets.NONE;
        private Delivery delivery = Delivery.DONE;

        DeliveringStore(OffsetStore store) {
            this.store = store;
        }

        @Override
        public Offsets load() {
            start = store.load();
            return start;
        }

        void take(TopicRecords records) {
            unchecked(() -> delivery = output.take(records, new Position(store.toString(), spelled(start))));
        }

        /** Journals hold a digest of this and of the store's text, so neither may change between releases. */
        private static String spelled(Offsets offsets) {
            return offsets.topics().entrySet().stream()
                    .map(topic -> topic.getKey() + " " + topic.getValue().id() + " "
                            + topic.getValue().partitions())
                    .collect(Collectors.joining(" "));
        }

        @Override
        public void commit(Offsets loaded, Offsets next) {
            unchecked(() -> delivery.complete(new Commit() {
                @Override
                public void check() {
                    if (!store.load().equals(loaded)) {
                        throw new CommandFailure("another run committed to " + store
                                + " while this one worked, so this one is refused and wrote nothing");
                    }
                }

                @Override
                public boolean run() {
                    store.commit(loaded, next);
                    return true;
                }
            }));
        }
    }
}
