package dev.polytopic.benchmarks.ingest;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Some topics, among which the messages take turns: the topic with index i has the messages i, i + topics, and so on.
 *
 * @param format that of the messages
 * @param topics how many topics there are
 * @param messages how many messages they have in all
 * @param storedRows for upserts, how many rows the one table has beforehand; 0 for appends
 */
record Workload(Format format, int topics, int messages, int storedRows) {
    /** The Spark jobs commit after so many messages. */
    static final int MESSAGES_PER_COMMIT = 1_000_000;

    private static final int UPSERTS_PER_INSERT = 10;

    enum Format {
        JSON,
        AVRO
    }

    Workload {
        if (messages % topics != 0 || (storedRows > 0 && (topics != 1 || storedRows < messages))) {
            throw new IllegalArgumentException(
                    "the topics must share the messages evenly; upserts need one topic, and more rows than messages");
        }
    }

    /** The inverse of {@link #toString}, for a contestant's process. */
    static Workload parse(String name) {
        List<String> parts = List.of(name.split("_", -1));
        return new Workload(
                Format.valueOf(parts.get(0).toUpperCase(Locale.ROOT)),
                Integer.parseInt(parts.get(1)),
                Integer.parseInt(parts.get(2)),
                parts.size() > 3 ? Integer.parseInt(parts.get(3)) : 0);
    }

    boolean isUpsert() {
        return storedRows > 0;
    }

    /** One upsert in ten adds a row. The others change rows all over the table. */
    Event eventOf(long message, String topic) {
        if (!isUpsert()) {
            return Event.of(message, topic);
        }
        boolean inserts = message % UPSERTS_PER_INSERT == 0;
        return Event.of(inserts ? storedRows + message / UPSERTS_PER_INSERT : message * (storedRows / messages), topic)
                .cancelled();
    }

    /** How many rows the tables have in the end. Their ids count up from 0. */
    int finalRows() {
        return isUpsert() ? storedRows + (messages + UPSERTS_PER_INSERT - 1) / UPSERTS_PER_INSERT : messages;
    }

    /** Each is also the name of its table. */
    List<String> topicNames() {
        return IntStream.range(0, topics).mapToObj(index -> this + "_" + index).toList();
    }

    /** A lone topic has two partitions, so that both cores have work. */
    int partitionsOfTopic() {
        return topics == 1 ? 2 : 1;
    }

    @Override
    public String toString() {
        return format.name().toLowerCase(Locale.ROOT) + "_" + topics + "_" + messages
                + (isUpsert() ? "_" + storedRows : "");
    }
}
