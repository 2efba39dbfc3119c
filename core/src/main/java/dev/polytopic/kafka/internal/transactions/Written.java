package dev.polytopic.kafka.internal.transactions;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/**
 * The digest and the offsets of some committed messages, so that a rerun can read them back and verify them.
 *
 * @param digest their digest
 * @param spans offset ranges that cover them and do not overlap; empty if there were too many to store
 */
record Written(Digest digest, List<Span> spans) {
    static final Written NOTHING = new Written(Digest.NONE, List.of());

    /** Keeps an entry of the ledger below Kafka's usual limit of a megabyte. */
    private static final int MAX_SPANS = 2000;

    /**
     * Offsets of one partition.
     *
     * @param topic its topic
     * @param partition its number
     * @param from the first offset
     * @param until the one after the last
     */
    record Span(String topic, int partition, long from, long until) {
        TopicPartition topicPartition() {
            return new TopicPartition(topic, partition);
        }
    }

    Written {
        spans = spans.size() > MAX_SPANS ? List.of() : List.copyOf(spans);
    }

    /** The union of both. Gaps may hold foreign messages, so they are closed only if there are too many spans. */
    Written plus(Written other) {
        List<Span> all = Stream.concat(spans.stream(), other.spans.stream())
                .sorted(Comparator.comparing(Span::topic)
                        .thenComparingInt(Span::partition)
                        .thenComparingLong(Span::from))
                .toList();
        List<Span> apart = joined(all, 0);
        return new Written(digest.plus(other.digest), apart.size() > MAX_SPANS ? joined(all, Long.MAX_VALUE) : apart);
    }

    private static List<Span> joined(List<Span> sorted, long widestGap) {
        List<Span> joined = new ArrayList<>();
        for (Span span : sorted) {
            Span last = joined.isEmpty() ? null : joined.get(joined.size() - 1);
            if (last != null
                    && last.topicPartition().equals(span.topicPartition())
                    && span.from - last.until <= widestGap) {
                joined.set(
                        joined.size() - 1,
                        new Span(span.topic, span.partition, last.from, Math.max(last.until, span.until)));
            } else {
                joined.add(span);
            }
        }
        return joined;
    }
}
