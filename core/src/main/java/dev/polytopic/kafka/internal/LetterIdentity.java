package dev.polytopic.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * The key under which a replay records that it has sent a message to a topic. This is a stored format.
 *
 * @param digest of the message's topic, partition, offset and bytes. Dead letters are sent at least once, and this
 *     makes their duplicates replay once. The bytes distinguish messages of a recreated topic
 * @param cameBack whether the letter is a copy from an earlier replay, and so has another digest than its original
 */
record LetterIdentity(ByteBuffer digest, boolean cameBack) {
    private static final Pattern COORDINATES = Pattern.compile("([^/]+)/(\\d*)/(\\d+)");

    /** Includes the id of a destination other than the original topic, so that a recreated one is filled again. */
    static LetterIdentity of(
            ConsumerRecord<byte[], byte[]> letter, String destination, Supplier<String> destinationId) {
        String topic = header(letter, DeadLetterHeaders.TOPIC);
        String offset = header(letter, DeadLetterHeaders.OFFSET);
        String coordinates = offset.isEmpty()
                ? "letter " + letter.partition() + " " + letter.offset()
                : header(letter, DeadLetterHeaders.PARTITION) + " " + offset;
        boolean cameBack = DeadLetterHeaders.isReplayed(letter.headers(), topic);
        Matcher original = COORDINATES.matcher(header(letter, DeadLetterHeaders.REPLAYED));
        // For any topic but the one that it failed in, a copy is the same message as its original.
        if (cameBack && !destination.equals(topic) && original.matches()) {
            topic = original.group(1);
            coordinates = original.group(2) + " " + original.group(3);
            cameBack = false;
        }
        MessageDigest digest = DigestUtils.getSha256Digest();
        if (!destination.equals(topic)) {
            digest.update((">" + destination + " " + destinationId.get() + " ").getBytes(UTF_8));
        }
        digest.update((topic + " " + coordinates + " " + letter.serializedKeySize() + " ").getBytes(UTF_8));
        Stream.of(letter.key(), letter.value()).filter(Objects::nonNull).forEach(digest::update);
        return new LetterIdentity(ByteBuffer.wrap(digest.digest()), cameBack);
    }

    byte[] toKey() {
        byte[] key = new byte[digest.remaining()];
        digest.duplicate().get(key);
        return key;
    }

    private static String header(ConsumerRecord<byte[], byte[]> letter, String name) {
        return DeadLetterHeaders.text(letter.headers(), name);
    }
}
