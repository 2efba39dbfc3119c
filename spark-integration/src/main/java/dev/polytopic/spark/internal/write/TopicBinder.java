package dev.polytopic.spark.internal.write;

import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.Bindings;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import java.time.ZoneId;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Binds the formats of one write for serializing. */
final class TopicBinder {
    private final Bindings bindings = new Bindings();
    private final Map<String, String> textOptions;
    private final ZoneId zone;

    TopicBinder(Map<String, String> textOptions, ZoneId zone) {
        this.textOptions = textOptions;
        this.zone = zone;
    }

    /** Passes the columns' type only if the schema may be derived from it, since it is serialized to every task. */
    BoundFormat bind(Format format, @Nullable String topic, Side side, Type columns) {
        return bindings.bind(
                format, new BindingPurpose(true, format.schema().isPresent() ? null : columns, topic, side, zone));
    }

    boolean isAlikeForAllTopics(Format format) {
        return bindings.isAlikeForAllTopics(format);
    }

    /** The writer's own options for string columns. */
    Map<String, String> textOptions() {
        return textOptions;
    }

    boolean setsLocale() {
        return textOptions.keySet().stream().anyMatch(TextRules.LOCALE.name()::equalsIgnoreCase);
    }
}
