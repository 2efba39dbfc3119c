package dev.polytopic.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * The {@code max.message.bytes} of some topics.
 *
 * @param byTopic the limits that the broker revealed
 * @param isComplete whether it revealed all that were asked for
 */
public record MessageLimits(Map<String, Integer> byTopic, boolean isComplete) implements Serializable {
    /** The size assumed to fit a topic whose limit is unknown: Kafka's default {@code batch.size}. */
    public static final int ALWAYS_FITS = 16_384;

    /** The limit of a topic that sets none, on a broker that sets none. */
    public static final int KAFKAS_DEFAULT = 1_048_588;

    /** Compression can make incompressible data a little larger, by far less than one part in this many. */
    private static final int SLACK = 16;

    private static final int BATCH_OVERHEAD = 92;
    private static final int HEADER_OVERHEAD = 10;

    /** A size that every topic accepts. */
    int least() {
        int least = byTopic.values().stream().min(Integer::compare).orElse(Integer.MAX_VALUE);
        return isComplete ? least : Math.min(least, ALWAYS_FITS);
    }

    /**
     * Whether a message is near or past its topic's limit. Such a message must be flushed at once: if a small one joined
     * its batch and the broker refused that, the producer would split it and send it again for ever.
     */
    public boolean mayRefuse(ProducerRecord<byte[], byte[]> message, int unknownLimit) {
        int limit = byTopic.getOrDefault(message.topic(), unknownLimit);
        return sizeOf(message) > limit - limit / SLACK;
    }

    /** The most bytes that a batch of this one message takes, without compression. */
    public static long sizeOf(ProducerRecord<byte[], byte[]> message) {
        long size = BATCH_OVERHEAD + lengthOf(message.key()) + lengthOf(message.value());
        for (Header header : message.headers()) {
            size += HEADER_OVERHEAD + header.key().getBytes(UTF_8).length + lengthOf(header.value());
        }
        return size;
    }

    private static long lengthOf(byte @Nullable [] bytes) {
        return bytes == null ? 0 : bytes.length;
    }
}
