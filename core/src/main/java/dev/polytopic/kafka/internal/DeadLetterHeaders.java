package dev.polytopic.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** The headers of dead letters: Kafka Connect's, so that its tools read ours, and some more. All are UTF-8 text. */
public final class DeadLetterHeaders {
    /** The topic that the message came from. */
    public static final String TOPIC = "__connect.errors.topic";

    /** Its partition there. */
    public static final String PARTITION = "__connect.errors.partition";

    /** Its offset there. */
    public static final String OFFSET = "__connect.errors.offset";

    /** Where it failed: one of the three stages below. */
    public static final String STAGE = "__connect.errors.stage";

    /** The stage of a key that did not parse. */
    public static final String KEY_STAGE = "KEY_CONVERTER";

    /** The stage of a value that did not parse. */
    public static final String VALUE_STAGE = "VALUE_CONVERTER";

    /** The stage of a row that a writer could not serialize. Its value is the row as JSON, not a message. */
    public static final String ROW_STAGE = "TRANSFORMATION";

    /**
     * The original message's timestamp, in milliseconds. The dead letter's own timestamp is the time of the failure,
     * since with an old one, retention might delete it at once.
     */
    public static final String TIMESTAMP = "__polytopic.timestamp";

    /** Set on a replayed copy, to its original's {@code topic/partition/offset}. */
    public static final String REPLAYED = "__polytopic.replayed";

    /** The topic that a replay sent a copy to, if that is not its original's. */
    public static final String REPLAYED_TO = "__polytopic.replayedTo";

    private static final String PREFIX = "__connect.errors.";
    private static final String MESSAGE = "__connect.errors.exception.message";
    private static final int MAX_CODE_POINTS = 1000;

    private DeadLetterHeaders() {}

    /** The headers for one failure. What is not known is left out. */
    public static List<Header> of(
            @Nullable String topic, @Nullable Object partition, @Nullable Object offset, String stage, String message) {
        List<Header> headers = new ArrayList<>();
        add(headers, TOPIC, topic);
        add(headers, PARTITION, partition);
        add(headers, OFFSET, offset);
        add(headers, STAGE, stage);
        add(headers, MESSAGE, message);
        return headers;
    }

    /** A message's own headers: those that no failure added. */
    public static List<Header> withoutErrors(List<Header> headers) {
        return headers.stream()
                .filter(header -> !header.key().startsWith(PREFIX))
                .toList();
    }

    /** The last header of a name as text, which is empty if there is none. */
    public static String text(Iterable<Header> headers, String name) {
        byte[] last = null;
        for (Header header : headers) {
            last = header.key().equals(name) ? header.value() : last;
        }
        return last == null ? "" : new String(last, UTF_8);
    }

    /** Whether a replay sent a message to this very topic. A job may copy the header on to other topics. */
    public static boolean isReplayed(Iterable<Header> headers, @Nullable String topic) {
        String other = text(headers, REPLAYED_TO);
        return other.isEmpty() ? text(headers, REPLAYED).startsWith(topic + "/") : other.equals(topic);
    }

    /** A message's headers with its timestamp, unless that is negative. A replay's copy keeps that of its original. */
    public static List<Header> withTimestamp(List<Header> headers, @Nullable String topic, long millis) {
        return isReplayed(headers, topic) ? headers : with(headers, TIMESTAMP, millis < 0 ? null : millis);
    }

    /** A dead letter's headers as its copy in some topic gets them. */
    public static List<Header> ofCopy(List<Header> letter, String destination) {
        String topic = text(letter, TOPIC);
        String coordinates = topic + "/" + text(letter, PARTITION) + "/" + text(letter, OFFSET);
        List<Header> marked = isReplayed(letter, topic) ? letter : with(letter, REPLAYED, coordinates);
        boolean isHome = text(marked, REPLAYED).startsWith(destination + "/");
        return withoutErrors(with(marked, REPLAYED_TO, isHome ? null : destination));
    }

    /** A copy's headers without those that its original lacked. */
    static List<Header> withoutReplayHeaders(List<Header> copy) {
        return with(with(with(copy, TIMESTAMP, null), REPLAYED, null), REPLAYED_TO, null);
    }

    private static List<Header> with(List<Header> headers, String name, @Nullable Object value) {
        List<Header> changed = new ArrayList<>(headers);
        changed.removeIf(header -> header.key().equals(name));
        add(changed, name, value);
        return changed;
    }

    private static void add(List<Header> headers, String name, @Nullable Object value) {
        if (value != null) {
            int[] codePoints =
                    value.toString().codePoints().limit(MAX_CODE_POINTS).toArray();
            headers.add(new RecordHeader(name, new String(codePoints, 0, codePoints.length).getBytes(UTF_8)));
        }
    }
}
