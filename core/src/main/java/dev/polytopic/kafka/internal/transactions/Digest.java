package dev.polytopic.kafka.internal.transactions;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import net.jpountz.xxhash.XXHash64;
import net.jpountz.xxhash.XXHashFactory;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * A fingerprint of a set of messages, which tells whether a rerun has the same rows as the first run. It is a sum, so
 * the order of the messages does not matter. The ledger stores digests, so the hash function must never change.
 *
 * @param messages the number of messages
 * @param hash the sum of their hashes
 */
record Digest(long messages, long hash) implements Serializable {
    static final Digest NONE = new Digest(0, 0);

    /** Kafka's client brings this library. A call into native code would cost more than a short message's hash. */
    private static final XXHash64 XXH64 = XXHashFactory.fastestJavaInstance().hash64();

    Digest plus(Digest other) {
        return new Digest(messages + other.messages, hash + other.hash);
    }

    /** The seed for the hashes of a topic's messages, so that equal messages of two topics hash differently. */
    static long hashOf(String topic) {
        return add(0, topic.getBytes(UTF_8));
    }

    /** The hash of one message: XXH64 of its key, value and headers in turn, each seeded with the result so far. */
    static long hashOf(long topic, byte @Nullable [] key, byte @Nullable [] value, Iterable<Header> headers) {
        long hash = add(add(topic, key), value);
        for (Header header : headers) {
            hash = add(add(hash, header.key().getBytes(UTF_8)), header.value());
        }
        return hash;
    }

    private static long add(long hash, byte @Nullable [] part) {
        return part == null ? ~hash : XXH64.hash(part, 0, part.length, hash);
    }
}
