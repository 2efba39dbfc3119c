package dev.polytopic.kafka.internal.monitor;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** One topic's series in one query, each created with its first value. Guarded by its {@link QueryMonitor}. */
final class TopicSeries {
    private static final double MILLIS_PER_SECOND = 1000;

    private final String query;
    private final String topic;
    private final Series.Registry registry;
    private final Map<TopicMetric, Series> series = new EnumMap<>(TopicMetric.class);
    private final AtomicLong rows = new AtomicLong();
    private final AtomicLong bad = new AtomicLong();
    private final AtomicLong lag = new AtomicLong();
    private final AtomicLong newest = new AtomicLong();

    TopicSeries(String query, String topic, Series.Registry registry) {
        this.query = query;
        this.topic = topic;
        this.registry = registry;
        show(TopicMetric.ROWS, rows::get);
        show(TopicMetric.BAD, bad::get);
    }

    void count(long moreRows, long moreBad) {
        rows.addAndGet(moreRows);
        bad.addAndGet(moreBad);
    }

    void lagsBy(long offsets) {
        lag.set(offsets);
        show(TopicMetric.LAG, lag::get);
    }

    void saw(long millis) {
        newest.accumulateAndGet(millis, Math::max);
        show(TopicMetric.AGE, () -> Math.max(0, System.currentTimeMillis() - newest.get()) / MILLIS_PER_SECOND);
    }

    List<Series> series() {
        return new ArrayList<>(series.values());
    }

    void remove() {
        series.values().forEach(registry::remove);
    }

    private void show(TopicMetric metric, Supplier<Number> value) {
        if (!series.containsKey(metric)) {
            Series added = new Series(query, metric, topic, value);
            series.put(metric, added);
            registry.add(added);
        }
    }
}
