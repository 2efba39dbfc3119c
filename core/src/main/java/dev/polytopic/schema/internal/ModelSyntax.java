package dev.polytopic.schema.internal;

import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** The YAML or JSON of a model file. */
public final class ModelSyntax {
    private ModelSyntax() {}

    /** Whether a model's text starts as JSON does. */
    public static boolean isJson(String text) {
        return text.stripLeading().startsWith("{");
    }

    /** Parses text into YAML nodes with line numbers. Throws the parser's exceptions, which may quote a password. */
    public static Optional<Node> compose(String text) {
        LoadSettings settings = LoadSettings.builder()
                .setSchema(new CoreSchema())
                .setCodePointLimit(Integer.MAX_VALUE)
                .setMaxAliasesForCollections(Integer.MAX_VALUE)
                .build();
        // JSON is YAML, except that it may be indented with tabs.
        return new Compose(settings).composeString(isJson(text) ? text.replace('\t', ' ') : text);
    }
}
