package dev.polytopic.cli;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;

/**
 * Runs a stream and stops it cleanly. When the JVM is told to stop, the current micro-batch is finished and no other is
 * begun, since the next run would send an interrupted one again.
 */
final class StreamRun {
    // Above Spark's own hook, so that a stream is stopped before its context is.
    private static final int BEFORE_SPARK = 100;
    private static final Duration GRACE = Duration.ofSeconds(30);
    private static final long POLL_MILLIS = 50;

    private final Console console;
    private final boolean finishesBatch;
    private volatile boolean stopping;
    private volatile boolean refusedBatch;

    StreamRun(Console console) {
        this(console, true);
    }

    private StreamRun(Console console, boolean finishesBatch) {
        this.console = console;
        this.finishesBatch = finishesBatch;
    }

    /** For a sink that can repeat a micro-batch without duplicates, and so need not finish it. */
    static StreamRun stoppingAtOnce(Console console) {
        return new StreamRun(console, false);
    }

    /** A sink calls this before a micro-batch has any effect. It ends the stream if a stop was requested. */
    void beginBatch() {
        if (stopping) {
            refusedBatch = true;
            throw new CommandFailure("the stream is stopping");
        }
    }

    /** Runs a stream over what is there now. */
    void toItsEnd(DataStreamWriter<Row> stream) {
        run(stream.trigger(Trigger.AvailableNow()), () -> {});
    }

    /** Runs a stream until it fails or the JVM is told to stop, and says what it is doing once it can be stopped. */
    void untilStopped(DataStreamWriter<Row> stream, String activity) {
        run(stream, () -> console.notice(activity + " until stopped with Ctrl-C."));
    }

    private void run(DataStreamWriter<Row> stream, Runnable started) {
        try {
            StreamingQuery query = stream.start();
            ShutdownHookManager.get()
                    .addShutdownHook(() -> stop(query), BEFORE_SPARK, 2 * GRACE.toSeconds(), TimeUnit.SECONDS);
            started.run();
            query.awaitTermination();
        } catch (StreamingQueryException | TimeoutException e) {
            if (!stopping) {
                throw new IllegalStateException(e);
            }
        }
    }

    private void stop(StreamingQuery query) {
        stopping = true;
        if (!query.isActive()) {
            return;
        }
        try {
            if (finishesBatch && !comesToRest(query)) {
                console.notice("The micro-batch in hand did not finish, so the next run repeats it.");
            }
            query.stop();
            console.notice("Stopped. The same command goes on from the checkpoint.");
        } catch (TimeoutException e) {
            console.notice("The stream did not stop in time. Its checkpoint is still good.");
        }
    }

    private boolean comesToRest(StreamingQuery query) {
        long start = System.nanoTime();
        try {
            while (query.status().isTriggerActive() && !query.awaitTermination(POLL_MILLIS)) {
                if (System.nanoTime() - start > GRACE.toNanos()) {
                    return false;
                }
            }
            return true;
        } catch (StreamingQueryException e) {
            return refusedBatch;
        }
    }
}
