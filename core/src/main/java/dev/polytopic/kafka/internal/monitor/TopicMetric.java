package dev.polytopic.kafka.internal.monitor;

/** The metrics that are kept for each topic. */
public enum TopicMetric {
    ROWS("rows_total", "rows", "The messages that the query has read since its start, but for the bad ones."),
    BAD("bad_messages_total", "bad", "The bad messages that the query has read since its start."),
    LAG("lag_offsets", "lag", "The offsets between the last finished batch and the end of the topic."),
    AGE(
            "newest_message_age_seconds",
            "newestMessageAgeSeconds",
            "The time since the latest timestamp among the messages that the query has read.");

    private final String metricName;
    private final String field;
    private final String meaning;

    TopicMetric(String metricName, String field, String meaning) {
        this.metricName = metricName;
        this.field = field;
        this.meaning = meaning;
    }

    /** Its metric name, without the product's prefix. */
    public String metricName() {
        return metricName;
    }

    /** Whether it only grows. */
    public boolean isCounter() {
        return this == ROWS || this == BAD;
    }

    /** Its name in a query's progress. */
    String field() {
        return field;
    }

    String meaning() {
        return meaning;
    }
}
