package dev.polytopic.internal.framing;

import dev.polytopic.codec.Side;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.internal.FramingOptions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The headers that a write drops from a row, because they describe the message that the row was read from. */
public final class StaleHeaders {
    private static final Framing CONFLUENT =
            Framings.declaredIn(Map.of(FramingOptions.FRAMING, "confluent")).orElseThrow();

    private StaleHeaders() {}

    /** For a format's options. Without a framing only Confluent's are dropped, so that a user may set the others by hand. */
    public static List<String> of(Map<String, String> options, Side side) {
        return Framings.declaredIn(options)
                .map(declared -> Stream.concat(Stream.of(declared), WithRegistry.FRAMINGS.stream()))
                .orElse(Stream.of(CONFLUENT))
                .flatMap(framing -> framing.headerNames(side).stream())
                .toList();
    }

    /** Loaded on first use and kept, since each task asks for each of its topics. */
    private static final class WithRegistry {
        static final List<Framing> FRAMINGS = Framings.all().stream()
                .filter(framing -> framing.registry().isPresent())
                .toList();
    }
}
