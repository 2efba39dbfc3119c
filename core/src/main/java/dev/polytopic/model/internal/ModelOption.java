package dev.polytopic.model.internal;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.schema.internal.Locations;
import org.jspecify.annotations.Nullable;

/** A model as SQL and the data source take it: a file's location, or its text. */
public final class ModelOption {
    private ModelOption() {}

    /** Tells a model's text from a location: text has a line break or a YAML key, or starts as JSON does. */
    public static boolean isText(String model) {
        String stripped = model.strip();
        return stripped.contains("\n") || stripped.startsWith("{") || stripped.contains(": ");
    }

    public static MultiTopicModel load(String model) {
        return isText(model) ? MultiTopicModel.parse(yamlOf(model)) : MultiTopicModel.load(Locations.of(model.strip()));
    }

    /** The model with its registry at another address, if one is given. The registry keeps its other settings. */
    public static MultiTopicModel withRegistryAt(@Nullable String url, MultiTopicModel model) {
        return url == null
                ? model
                : model.withRegistry(model.registry()
                        .orElseGet(() -> RegistryConnection.to(url))
                        .withUrls(url));
    }

    /** Text that starts on a line of its own, as Python's triple quotes allow, may be indented throughout. */
    private static String yamlOf(String text) {
        return text.lines().findFirst().orElseThrow().isBlank()
                ? text.stripTrailing().stripIndent().strip()
                : text.strip();
    }
}
