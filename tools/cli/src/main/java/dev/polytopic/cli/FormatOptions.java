package dev.polytopic.cli;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import java.io.File;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that describe the format of single messages. */
final class FormatOptions {
    @Mixin
    private CodecOptions codec = new CodecOptions();

    @Option(names = "--schema", paramLabel = "TEXT", description = "The schema, in the codec's language.")
    private @Nullable String schema;

    @Option(names = "--schema-file", paramLabel = "FILE", description = "A file or URL that holds the schema.")
    private @Nullable String schemaFile;

    @Option(names = "--registry-url", paramLabel = "URL", description = "The schema registry.")
    private @Nullable String registryUrl;

    @Option(names = "--topic", paramLabel = "NAME", description = "The topic, which names the registry's subject.")
    private @Nullable String topic;

    @Option(names = "--key", description = "The messages are the topic's keys, not its values.")
    private boolean key;

    Format format() {
        if (schema != null && schemaFile != null) {
            throw new ValidationException("--schema and --schema-file are both given; keep one");
        }
        if (schema != null && schema.matches(".+\\.\\w+") && new File(schema).isFile()) {
            throw new ValidationException(
                    "--schema takes the schema's text; give the file " + schema + " as --schema-file");
        }
        Format format = codec.format();
        if (schema != null) {
            format = format.withSchema(schema);
        }
        if (schemaFile != null) {
            format = format.withSchema(SchemaSource.at(Locations.of(schemaFile)));
        }
        return registryUrl == null ? format : format.withRegistry(RegistryConnection.to(registryUrl));
    }

    BoundFormat bind(BindingPurpose direction) {
        if (key && topic == null) {
            throw new ValidationException("--key needs --topic");
        }
        return BoundFormat.of(format(), topic == null ? direction : direction.on(topic, key ? Side.KEY : Side.VALUE));
    }
}
