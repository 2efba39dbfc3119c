package dev.polytopic.kafka.internal.monitor;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.connection.KafkaConnection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Holds the metrics of one run of a streaming query, which its sources and its sink report to. Thread-safe.
 *
 * <p>A run is identified by its stream thread, and its series end when that thread does, at the latest. Spark gives no
 * other signal to a sink, or to the sources of a query that fails to start.
 */
public final class QueryMonitor {
    private static final Map<Thread, QueryMonitor> RUNNING = new ConcurrentHashMap<>();
    private static final String IN_PROGRESS = "metricsByTopic";

    private final Thread driver = Thread.currentThread();
    private final String id;
    private final String name;
    private final Series.Registry registry;
    private final List<SourceMonitor> sources = new CopyOnWriteArrayList<>();
    private final Map<String, TopicSeries> topics = new TreeMap<>();
    private Set<String> subscribed = Set.of();
    private boolean isCountedAbove;
    private boolean hasEnded;

    private QueryMonitor(String id, String name, Series.Registry registry) {
        this.id = id;
        this.name = name;
        this.registry = registry;
    }

    /** The monitor of the current stream thread, if it has one yet. */
    public static Optional<QueryMonitor> ofThisThread() {
        return Optional.ofNullable(RUNNING.get(Thread.currentThread()));
    }

    /** Starts monitoring this thread's run. If another session has a query of the same name, the id is used. */
    public static QueryMonitor begin(String id, String name, Series.Registry registry) {
        QueryMonitor monitor;
        synchronized (RUNNING) {
            RUNNING.values().stream()
                    .filter(earlier -> earlier.id.equals(id) || !earlier.driver.isAlive())
                    .forEach(QueryMonitor::removeSeries);
            boolean isTaken = RUNNING.values().stream().anyMatch(other -> other.showsAs(name));
            monitor = new QueryMonitor(id, isTaken ? id : name, registry);
            RUNNING.put(monitor.driver, monitor);
        }
        Daemons.named("polytopic-monitor").newThread(monitor::endWithDriver).start();
        return monitor;
    }

    /** The series of all running queries. */
    public static List<Series> allSeries() {
        return RUNNING.values().stream()
                .flatMap(monitor -> monitor.series(topic -> true).stream())
                .toList();
    }

    /** Adds a source. Without a connection, end offsets are known only when the query reports them. */
    public SourceMonitor addSource(@Nullable KafkaConnection kafka) {
        SourceMonitor source = new SourceMonitor(kafka, this::updateLags);
        sources.add(source);
        return source;
    }

    public List<SourceMonitor> sources() {
        return List.copyOf(sources);
    }

    /** Stops the sources from counting, since only a later step sees bad messages. True for the first caller. */
    public synchronized boolean countAbove() {
        boolean isFirst = !isCountedAbove;
        isCountedAbove = true;
        return isFirst;
    }

    public synchronized boolean isCountedAbove() {
        return isCountedAbove;
    }

    /** Adds a finished batch's messages. */
    public void count(String topic, long rows, long bad) {
        change(topic, figures -> figures.count(rows, bad));
    }

    /** Records the timestamp of a message in a finished batch. A negative one means none. */
    public void saw(String topic, long millis) {
        if (millis >= 0) {
            change(topic, figures -> figures.saw(millis));
        }
    }

    /** The figures of some topics, as an entry of a query's progress. */
    public Map<String, String> progress(Predicate<String> wanted) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        for (Series series : series(wanted)) {
            ObjectNode topic =
                    json.get(series.topic()) instanceof ObjectNode known ? known : json.putObject(series.topic());
            topic.putPOJO(series.metric().field(), series.value().get());
        }
        return Map.of(IN_PROGRESS, json.toString());
    }

    /** Removes the series, and waits a few seconds for the progress groups' last commits. */
    public void end() {
        removeSeries();
        sources.forEach(SourceMonitor::close);
    }

    private void endWithDriver() {
        try {
            driver.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        end();
        RUNNING.remove(driver);
    }

    private synchronized void updateLags() {
        Map<String, Long> lags = new HashMap<>();
        Set<String> now = new HashSet<>();
        for (SourceMonitor source : sources) {
            now.addAll(source.topics());
            source.lags().forEach((topic, lag) -> lags.merge(topic, lag, Long::sum));
        }
        subscribed.stream()
                .filter(topic -> !now.contains(topic))
                .flatMap(deleted -> Optional.ofNullable(topics.remove(deleted)).stream())
                .forEach(TopicSeries::remove);
        subscribed = now;
        now.forEach(topic -> count(topic, 0, 0));
        lags.forEach((topic, lag) -> change(topic, figures -> figures.lagsBy(lag)));
    }

    private synchronized void change(String topic, Consumer<TopicSeries> change) {
        if (!hasEnded) {
            change.accept(topics.computeIfAbsent(topic, absent -> new TopicSeries(name, topic, registry)));
        }
    }

    private synchronized List<Series> series(Predicate<String> wanted) {
        List<Series> series = new ArrayList<>();
        topics.forEach((topic, figures) -> series.addAll(wanted.test(topic) ? figures.series() : List.of()));
        return series;
    }

    private synchronized boolean showsAs(String label) {
        return !hasEnded && name.equals(label);
    }

    private synchronized void removeSeries() {
        hasEnded = true;
        topics.values().forEach(TopicSeries::remove);
        topics.clear();
    }
}
