package dev.polytopic.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.polytopic.value.BadMessageException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What came of parsing a message that may be bad.
 *
 * @param value the value, if there was one
 * @param error the text of the {@link BadMessageException}, if there was one
 */
record Outcome(@Nullable Object value, @Nullable String error) {
    private static final long MAX_ALLOCATED = 64L << 20;
    private static final int MAX_ERROR_LENGTH = 2000;

    /** Parses a small message, and fails the test if the parser does what no message may make it do. */
    static Outcome of(byte[] message, Function<byte[], @Nullable Object> parser) {
        byte[] given = message.clone();
        long before = allocatedBytes();
        Outcome outcome;
        try {
            outcome = new Outcome(parser.apply(given), null);
        } catch (BadMessageException bad) {
            assertThat(bad.getMessage()).as("the error's text").hasSizeLessThan(MAX_ERROR_LENGTH);
            outcome = new Outcome(null, bad.getMessage());
        } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
            throw new AssertionError("expected a value or a BadMessageException, found " + e + on(message), e);
        }
        if (allocatedBytes() - before > MAX_ALLOCATED) {
            throw new AssertionError("the parser allocated over 64 MiB; check lengths before using them" + on(message));
        }
        if (!Arrays.equals(given, message)) {
            throw new AssertionError("the parser changed the message's bytes" + on(message));
        }
        return outcome;
    }

    /** Names a message, for the end of a failure. */
    static String on(byte[] message) {
        int shown = Math.min(message.length, 200);
        return ", on the message " + HexFormat.of().formatHex(message, 0, shown)
                + (shown < message.length ? "... " : " ") + BadMessageException.quote(new String(message, UTF_8));
    }

    /** A value as text, with the bytes that a buffer's own text leaves out. */
    static String show(@Nullable Object value) {
        if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return "X'" + HexFormat.of().formatHex(bytes) + "'";
        }
        if (value instanceof List<?> list) {
            return list.stream().map(Outcome::show).collect(joining(", ", "[", "]"));
        }
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(entry -> show(entry.getKey()) + "=" + show(entry.getValue()))
                    .collect(joining(", ", "{", "}"));
        }
        return String.valueOf(value);
    }

    private static long allocatedBytes() {
        return ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
                ? threads.getCurrentThreadAllocatedBytes()
                : 0;
    }
}
