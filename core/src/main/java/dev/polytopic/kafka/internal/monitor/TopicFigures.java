package dev.polytopic.kafka.internal.monitor;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * The series of one topic in one query, each created when it first has a value. Guarded by its {@link QueryMonitor}.
 */
final class TopicFigures {
    private static final double MILLIS_PER_SECOND = 1000;

    private final String query;
    private final String topic;
    private final Series.Registry registry;
    private final Map<Figure, Series> series = new EnumMap<>(Figure.class);
    private final AtomicLong rows = new AtomicLong();
    private final AtomicLong bad = new AtomicLong();
    private final AtomicLong lag = new AtomicLong();
    private final AtomicLong newest = new AtomicLong();

    TopicFigures(String query, String topic, Series.Registry registry) {
        this.query = query;
        this.topic = topic;
        this.registry = registry;
        show(Figure.ROWS, rows::get);
        show(Figure.BAD, bad::get);
    }

    void count(long moreRows, long moreBad) {
        rows.addAndGet(moreRows);
        bad.addAndGet(moreBad);
    }

    void lagsBy(long offsets) {
        lag.set(offsets);
        show(Figure.LAG, lag::get);
    }

    void saw(long millis) {
        newest.accumulateAndGet(millis, Math::max);
        show(Figure.AGE, () -> Math.max(0, System.currentTimeMillis() - newest.get()) / MILLIS_PER_SECOND);
    }

    List<Series> series() {
        return new ArrayList<>(series.values());
    }

    void remove() {
        series.values().forEach(registry::remove);
    }

    private void show(Figure figure, Supplier<Number> value) {
        if (!series.containsKey(figure)) {
            Series added = new Series(query, figure, topic, value);
            series.put(figure, added);
            registry.add(added);
        }
    }
}
