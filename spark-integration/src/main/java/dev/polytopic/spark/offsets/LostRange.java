package dev.polytopic.spark.offsets;

import java.util.OptionalLong;

/**
 * Messages that were gone from Kafka before any run had read them.
 *
 * @param topic their topic
 * @param partition their partition
 * @param from the first lost offset
 * @param until the offset after the last lost one; empty if the log was replaced, so that nobody knows
 */
public record LostRange(String topic, int partition, long from, OptionalLong until) {
    @Override
    public String toString() {
        return topic + " partition " + partition + ": "
                + (until.isPresent()
                        ? "offsets " + from + " to " + (until.getAsLong() - 1) + " were deleted unread"
                        : "the topic was deleted and made again, or cut back; whatever it held from offset " + from
                                + " is gone");
    }
}
