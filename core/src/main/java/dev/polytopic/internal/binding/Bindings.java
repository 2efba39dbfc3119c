package dev.polytopic.internal.binding;

import dev.polytopic.format.Format;
import dev.polytopic.registry.Framings;
import java.util.HashMap;
import java.util.Map;

/**
 * Lets topics with equal formats share one binding, and so one plan and one serializer. A format that may depend on the
 * topic's name is never shared. Not thread-safe.
 */
public final class Bindings {
    private final Codecs codecs = Codecs.discover();
    private final Map<String, Boolean> ownCodecs = new HashMap<>();
    private final Map<Use, BoundFormat> shared = new HashMap<>();

    private record Use(Format format, BindingPurpose purpose) {}

    /** As {@link BoundFormat#of}. */
    public BoundFormat bind(Format format, BindingPurpose purpose) {
        if (!isAlikeForAllTopics(format)) {
            return BoundFormat.of(format, purpose, codecs);
        }
        BindingPurpose anywhere =
                new BindingPurpose(purpose.serializing(), purpose.columns(), null, purpose.side(), purpose.timeZone());
        return shared.computeIfAbsent(new Use(format, anywhere), use -> BoundFormat.of(format, anywhere, codecs));
    }

    /** Our codecs use the topic only under a framing, to name a subject. Other codecs may use it for anything. */
    public boolean isAlikeForAllTopics(Format format) {
        return Framings.declaredIn(format.options()).isEmpty()
                && ownCodecs.computeIfAbsent(format.codec(), codecs::isOurs);
    }
}
