package dev.polytopic.kafka.internal;

import dev.polytopic.codec.Side;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Formats a bad message's coordinates for an error: {@code orders value, partition 0, offset 7}. */
public final class MessageCoordinates {
    private MessageCoordinates() {}

    /** A partition or an offset that is null or empty is unknown, and is left out. */
    public static String describe(
            @Nullable String topic, Side side, @Nullable Object partition, @Nullable Object offset) {
        return topic + " " + side + part("partition", partition) + part("offset", offset);
    }

    private static String part(String name, @Nullable Object number) {
        String text = Objects.toString(number, "");
        return text.isEmpty() ? "" : ", " + name + " " + text;
    }
}
