package dev.polytopic.spark.internal.kafka;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.AccumulatorV2;

/** Counts by name across the tasks of a job. */
public final class TopicCounter extends AccumulatorV2<String, Map<String, Long>> {
    private static final long serialVersionUID = 1;

    private final HashMap<String, long[]> counts = new HashMap<>();

    private TopicCounter() {}

    /** A counter at zero, known to the session's driver. */
    public static TopicCounter register(SparkSession spark) {
        TopicCounter counter = new TopicCounter();
        spark.sparkContext().register(counter);
        return counter;
    }

    /** The one-element array that holds a name's count, for a task to raise without a look-up. */
    public synchronized long[] cell(String name) {
        return counts.computeIfAbsent(name, absent -> new long[1]);
    }

    @Override
    public void add(String name) {
        cell(name)[0]++;
    }

    @Override
    public synchronized Map<String, Long> value() {
        Map<String, Long> value = new TreeMap<>();
        counts.forEach((name, count) -> value.put(name, count[0]));
        value.values().removeIf(count -> count == 0);
        return value;
    }

    @Override
    public synchronized void merge(AccumulatorV2<String, Map<String, Long>> other) {
        other.value().forEach((name, count) -> cell(name)[0] += count);
    }

    @Override
    public boolean isZero() {
        return value().isEmpty();
    }

    @Override
    public TopicCounter copy() {
        TopicCounter copy = new TopicCounter();
        copy.merge(this);
        return copy;
    }

    @Override
    public synchronized void reset() {
        counts.clear();
    }
}
