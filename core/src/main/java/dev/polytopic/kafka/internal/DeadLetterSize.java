package dev.polytopic.kafka.internal;

import java.util.Map;
import java.util.function.Predicate;

/**
 * Picks {@code max.message.bytes} for a new dead-letter topic. A message that just fitted its own topic must fit with
 * added headers.
 */
final class DeadLetterSize {
    private static final System.Logger LOG = System.getLogger(Cluster.class.getName());
    private static final int STEP = 64 << 10;

    private DeadLetterSize() {}

    /** Settings that allow the largest message that a producer sends, or else the largest that the cluster's policy does. */
    static Map<String, String> largest(String topic, Predicate<Map<String, String>> isRefused) {
        int refused = Integer.parseInt(Clients.MAX_REQUEST_BYTES) / STEP;
        if (!isRefused.test(limitOf(refused))) {
            return limitOf(refused);
        }
        // A create-topic policy reports its limit only as free text, so we find it by trying sizes.
        Map<String, String> config = Map.of();
        for (int allowed = MessageLimits.KAFKAS_DEFAULT / STEP; refused - allowed > 1; ) {
            int middle = (allowed + refused) / 2;
            if (isRefused.test(limitOf(middle))) {
                refused = middle;
            } else {
                allowed = middle;
                config = limitOf(middle);
            }
        }
        if (!isRefused.test(config)) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "The cluster refuses a max.message.bytes of " + Clients.MAX_REQUEST_BYTES
                            + " for the dead-letter topic " + topic + ", so it gets "
                            + config.values().stream().findAny().orElse("the broker's default")
                            + ". A dead letter that is larger, with its headers, will fail the job");
        }
        return config;
    }

    private static Map<String, String> limitOf(int steps) {
        return Map.of("max.message.bytes", String.valueOf(steps * STEP));
    }
}
