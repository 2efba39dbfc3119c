package dev.polytopic.benchmarks.ingest;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Some topics, among which the events take turns: the topic with index i has the ids i, i + topics, and so on.
 *
 * @param format that of the messages
 * @param topics how many topics there are
 * @param messages how many messages they have in all
 */
record Workload(Format format, int topics, int messages) {
    /** The Spark jobs commit after so many messages. */
    static final int MESSAGES_PER_COMMIT = 1_000_000;

    enum Format {
        JSON,
        AVRO
    }

    /** The inverse of {@link #toString}, for a contestant's process. */
    static Workload parse(String name) {
        List<String> parts = List.of(name.split("_", -1));
        return new Workload(
                Format.valueOf(parts.get(0).toUpperCase(Locale.ROOT)),
                Integer.parseInt(parts.get(1)),
                Integer.parseInt(parts.get(2)));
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
        return format.name().toLowerCase(Locale.ROOT) + "_" + topics + "_" + messages;
    }
}
