package dev.polytopic.json.internal.schema;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.json.internal.JsonOptions;
import dev.polytopic.registry.RegistrySchema;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.schema.FieldSchema;
import dev.polytopic.token.internal.schema.JsonSchema;
import dev.polytopic.token.internal.schema.MessageSchema;
import dev.polytopic.token.internal.schema.SchemaDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A JSON Schema as a registry holds it, and what it says of messages. Immutable.
 *
 * @param title the record's name
 */
public record RegisteredSchema(RegistrySchema source, Optional<String> title, MessageSchema messages) {
    /** A registry's name for the language. */
    public static final String LANGUAGE = "JSON";

    /** The format's own JSON Schema, or else the one of what is written for its type. */
    public static RegisteredSchema own(CodecContext context, JsonOptions options) {
        JsonSchema given = JsonSchema.of(context).orElse(null);
        if (given != null) {
            return new RegisteredSchema(
                    describe(given.document(), new HashMap<>()), given.title(), MessageSchema.of(given, context));
        }
        MessageSchema messages = MessageSchema.ofType(context);
        String text = new TypeToSchema(
                        options.tokens().rules(),
                        context.given(TokenOptions.RESCUED_DATA_COLUMN).isEmpty())
                .write(messages.root().type(), options.title());
        return new RegisteredSchema(RegistrySchema.of(LANGUAGE, text), options.title(), messages);
    }

    /** A registry's schema, standing in for the format's own. */
    public static RegisteredSchema reader(RegistrySchema source, CodecContext context) {
        JsonSchema schema = map(source, context.isSerializing());
        return new RegisteredSchema(source, schema.title(), MessageSchema.of(schema, context));
    }

    /** The schema that a message names. No option applies to it, and it need not have a type everywhere. */
    public static RegisteredSchema writer(RegistrySchema source) {
        JsonSchema schema = map(source, false);
        return new RegisteredSchema(source, schema.title(), new MessageSchema(schema.root(), Optional.empty(), true));
    }

    /** What it says of a whole message. */
    public FieldSchema root() {
        return messages.root();
    }

    private static JsonSchema map(RegistrySchema source, boolean serializing) {
        Map<String, String> references = new LinkedHashMap<>();
        source.dependencies().forEach((name, other) -> references.put(name, other.text()));
        return JsonSchema.of(source.text(), references, serializing);
    }

    /** A registry holds no cycle of references, so one that leads back to a file being described is left out. */
    private static RegistrySchema describe(
            SchemaDocument document, Map<SchemaDocument, Optional<RegistrySchema>> described) {
        described.put(document, Optional.empty());
        List<RegistrySchema.Reference> references = new ArrayList<>();
        document.files().forEach((name, file) -> {
            Optional<RegistrySchema> known = described.get(file);
            (known == null ? Optional.of(describe(file, described)) : known)
                    .ifPresent(schema -> references.add(new RegistrySchema.Reference(name, name, schema)));
        });
        RegistrySchema schema = new RegistrySchema(LANGUAGE, document.json(), references);
        described.put(document, Optional.of(schema));
        return schema;
    }
}
