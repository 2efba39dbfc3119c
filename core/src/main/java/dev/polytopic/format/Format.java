package dev.polytopic.format;

import static java.util.Objects.requireNonNull;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.schema.SchemaSource;
import java.io.Serializable;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How keys or values are written: a codec's name, a schema where the codec needs one, and options. Immutable.
 *
 * <p>Nothing is checked until the format is used or its model validated, so that all problems are reported together.
 */
public final class Format implements Serializable {
    private static final long serialVersionUID = 1;

    private final String codec;
    private final @Nullable SchemaSource schema;
    private final TreeMap<String, String> options;
    private final @Nullable RegistryConnection registry;
    private final @Nullable URI base;

    private Format(
            String codec,
            @Nullable SchemaSource schema,
            Map<String, String> options,
            @Nullable RegistryConnection registry,
            @Nullable URI base) {
        this.codec = requireNonNull(codec, "codec");
        this.schema = schema;
        this.options = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        this.options.putAll(options);
        this.registry = registry;
        this.base = base;
    }

    /** A codec by its name, with no schema and no options. */
    public static Format of(String codec) {
        return new Format(codec, null, Map.of(), null, null);
    }

    /** UTF-8 text, read as a STRING. */
    public static Format plaintext() {
        return of("plaintext");
    }

    /** Bytes as they are. */
    public static Format binary() {
        return of("binary");
    }

    /** This format with a schema given as text, in the codec's language. */
    public Format withSchema(String text) {
        return withSchema(SchemaSource.text(text));
    }

    /** This format with a schema from a file, a resource, a URL or a type. */
    public Format withSchema(SchemaSource source) {
        return new Format(codec, source, options, registry, base);
    }

    /** This format with one more option. Names ignore letter case. */
    public Format withOption(String name, String value) {
        return withOptions(Map.of(name, value));
    }

    /** This format with more options. */
    public Format withOptions(Map<String, String> more) {
        Format changed = new Format(codec, schema, options, registry, base);
        changed.options.putAll(more);
        return changed;
    }

    /** This format with a registry of its own. Within a model, it otherwise has the model's. */
    public Format withRegistry(RegistryConnection connection) {
        return new Format(codec, schema, options, connection, base);
    }

    /** This format with the file beside which paths in its options start. Otherwise they start in the working folder. */
    public Format withPathsRelativeTo(URI file) {
        return new Format(codec, schema, options, registry, file);
    }

    /** The codec's name. */
    public String codec() {
        return codec;
    }

    /** The schema. */
    public Optional<SchemaSource> schema() {
        return Optional.ofNullable(schema);
    }

    /** The options, whose names ignore letter case. */
    public Map<String, String> options() {
        return Collections.unmodifiableMap(options);
    }

    /** The registry. */
    public Optional<RegistryConnection> registry() {
        return Optional.ofNullable(registry);
    }

    /** The file beside which paths in the options start. */
    public Optional<URI> pathsRelativeTo() {
        return Optional.ofNullable(base);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Format that
                && codec.equals(that.codec)
                && Objects.equals(schema, that.schema)
                && options.equals(that.options)
                && Objects.equals(registry, that.registry)
                && Objects.equals(base, that.base);
    }

    @Override
    public int hashCode() {
        return Objects.hash(codec, schema, List.copyOf(options.values()));
    }

    @Override
    public String toString() {
        return options.isEmpty() ? codec : codec + options.keySet();
    }
}
