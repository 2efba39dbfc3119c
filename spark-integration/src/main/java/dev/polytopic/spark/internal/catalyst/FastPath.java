package dev.polytopic.spark.internal.catalyst;

import dev.polytopic.codec.Option;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.internal.SQLConf;

/**
 * Guards each use of Spark's private API that has a public fallback. A vendor's Spark or a later release may change
 * such an API. A path that fails its check is then closed for the life of the JVM, with one warning.
 *
 * <p>The driver and each executor decide independently, so a path and its fallback must give the same rows.
 *
 * <p>Put code that names a private class in a lambda, not a method reference. A method reference is linked in the
 * caller, where nothing catches the {@link LinkageError}.
 */
public enum FastPath {
    /** Checked in each plan: the offsets must be plain, and reach the ends that were asked for. */
    PLANNED_RANGES("the ranges that its Kafka connector plans", "Spark's own Kafka reader fetches"),
    /** Checked once, by reading an empty range. Later, a record outside its range fails the task. */
    POOLED_CONSUMERS("its pool of Kafka consumers", "Spark's own Kafka reader fetches"),
    /** Checked at each loan: the pool must link and give a producer. */
    POOLED_PRODUCERS("its pool of Kafka producers", "each task makes a producer of its own"),
    /** Checked when each stream starts; see {@link StreamPlan}. */
    STREAM_PLAN("the plan of a running stream", "a stream fetches all the topics of its model"),
    /** Checked once: a sample of every type must get the same bytes from us and from Spark's writer. */
    ROW_LAYOUT("the layout of its rows", "Spark's own writers and getters handle each row"),
    /** Like the two below, checked at each use: the calls must succeed. */
    PARTITION_SIZES("the sizes and locations of partitions", "a task caches one partition"),
    INTERNAL_FRAMES("its frames over internal rows", "such rows are copied into a frame"),
    PRUNING("the nodes of its plans", "fields that a query does not select are laid out too");

    /** The Spark setting that closes all paths when it is false. */
    public static final String SETTING = "spark.polytopic.fastPaths";

    /** Whether each path works, once that is known. */
    static final Map<FastPath, Boolean> WORKS = new ConcurrentHashMap<>();

    private static final System.Logger LOG = System.getLogger(FastPath.class.getName());
    private static final Option<Boolean> ALLOWED = Option.flag(SETTING, "");

    private final String part;
    private final String fallback;

    FastPath(String part, String fallback) {
        this.part = part;
        this.fallback = fallback;
    }

    /** Tries a private part on a sample, and throws unless that behaves as expected. */
    public interface Check {
        void run() throws Exception;
    }

    /** Whether to take this path. The first call in a JVM runs the check. */
    public boolean isOpen(Check check) {
        if (!isAllowed()) {
            return false;
        }
        if (!WORKS.containsKey(this)) {
            runOnce(check);
        }
        return WORKS.getOrDefault(this, false);
    }

    /** Runs a path that is checked by each use, and falls back if it throws. */
    public <T> T orElse(Supplier<T> fast, Supplier<T> slow) {
        if (!isAllowed() || !WORKS.getOrDefault(this, true)) {
            return slow.get();
        }
        try {
            T result = fast.get();
            WORKS.putIfAbsent(this, true);
            return result;
        } catch (RuntimeException | LinkageError failure) {
            // If the fallback fails too, say for a wrong client property, the path is not to blame and stays open.
            T result = slow.get();
            close(failure);
            return result;
        }
    }

    private synchronized void runOnce(Check check) {
        try {
            if (!WORKS.containsKey(this)) {
                check.run();
                WORKS.put(this, true);
            }
        } catch (Exception | LinkageError failure) {
            close(failure);
        }
    }

    private void close(Throwable failure) {
        TaskContext task = TaskContext.get();
        boolean wasCutShort = Thread.currentThread().isInterrupted() || (task != null && task.isInterrupted());
        if (!wasCutShort && !Boolean.FALSE.equals(WORKS.put(this, false))) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "This Spark differs from those that Polytopic knows in " + part + ", so " + fallback
                            + ". The rows are the same, and may come more slowly. The check found: " + failure);
        }
    }

    /** A query's tasks see the settings of its session. Other tasks see only those that Spark was started with. */
    private static boolean isAllowed() {
        SparkEnv running = SparkEnv.get();
        return running == null
                || ALLOWED.parse(
                        SQLConf.get().getConfString(SETTING, running.conf().get(SETTING, "true")));
    }
}
