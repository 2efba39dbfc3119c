package dev.polytopic.kafka.internal.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * One figure of one topic in one query.
 *
 * @param query the query's name, or else its id
 * @param metric what is measured
 * @param topic the topic
 * @param value gives the value of the moment, on any thread and without waiting
 */
public record Series(String query, TopicMetric metric, String topic, Supplier<Number> value) {
    private static final Pattern ESCAPED = Pattern.compile("\\W|_(?=_(2d|2e|5f))");
    private static final HexFormat ESCAPE = HexFormat.of().withPrefix("__");

    /** A metrics system, which is notified when a series begins and ends. */
    public interface Registry {
        void add(Series series);

        void remove(Series series);
    }

    /**
     * Its name in a system without labels. Spark's Prometheus endpoint turns all punctuation into underscores, so
     * {@code a.b} and {@code a-b} would collide. They are escaped as {@code a__2eb} and {@code a__2db}.
     */
    public String path() {
        return escaped(query) + "." + metric.metricName() + "." + escaped(topic);
    }

    private static String escaped(String name) {
        return ESCAPED.matcher(name)
                .replaceAll(mark -> ESCAPE.formatHex(mark.group().getBytes(UTF_8)));
    }
}
