package dev.polytopic.internal.binding;

import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Records;
import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.io.Serializable;
import java.net.URI;
import java.time.ZoneId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** The {@link CodecContext} for one call of {@code bind}. It checks the options against their declarations. */
final class BindingContext implements CodecContext {
    /** The pin that holds {@link #writtenSchema}. */
    static final String WRITTEN_SCHEMA = "polytopic.writtenSchema";

    private static final String AVRO = "avro";

    private final Format format;
    private final BindingPurpose purpose;
    private final Map<String, Serializable> pinned;
    private final Problems problems = new Problems();
    private final Set<String> notes = new LinkedHashSet<>();
    private final GivenOptions options;
    private final boolean knowsVariants;
    private volatile boolean askedForNullValue;

    BindingContext(Format format, BindingPurpose purpose, List<Option<?>> declared, Map<String, Serializable> pinned) {
        this.format = format;
        this.purpose = purpose;
        this.pinned = pinned;
        options = new GivenOptions(format.options(), declared, problems);
        knowsVariants = declared.contains(TokenOptions.VARIANT);
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    /** Reports each per-field option whose path the type lacks. After a problem, the type may be only a dummy. */
    void checkPaths(Type type) {
        if (problems.isEmpty() && writtenSchema().isEmpty()) {
            options.checkPaths(type, problems);
        }
    }

    /** Refuses a {@code nullValue} that the codec never asked for, and so would ignore. */
    void requireNullValueUsed() {
        if (!askedForNullValue
                && (given(TextRules.NULL_VALUE).isPresent()
                        || !givenByPath(TextRules.NULL_VALUE).isEmpty())) {
            throw new ValidationException(
                    "option nullValue: the " + format.codec() + " codec reads no values from text");
        }
    }

    /** Runs a step of the codec, and throws every problem found so far together with the step's own. */
    <T> T checked(Supplier<T> step) {
        T result = problems.attempt(step).orElse(null);
        problems.throwIfAny();
        return requireNonNull(result);
    }

    @Override
    public Optional<SchemaSource> schema() {
        return format.schema();
    }

    @Override
    public Optional<String> writtenSchema() {
        return Optional.ofNullable((String) pinned.get(WRITTEN_SCHEMA));
    }

    @Override
    public Type type() {
        if (schema().isEmpty()) {
            return columns()
                    .orElseThrow(() -> new ValidationException("the " + format.codec()
                            + " codec needs a schema here; `polytopic infer` proposes one from sample messages"));
        }
        String text = SparkJsonTypes.toDdl(schema().get().toText().strip());
        if (text.startsWith("{") || text.startsWith("[") || text.startsWith("\"")) {
            return avroType(schema().get());
        }
        try {
            return knowsVariants && option(TokenOptions.VARIANT) == TokenOptions.Variant.NATIVE
                    ? Type.parseWithVariants(text)
                    : Type.parse(text);
        } catch (IllegalArgumentException e) {
            throw new ValidationException("bad schema: " + e.getMessage());
        }
    }

    private Type avroType(SchemaSource schema) {
        if (format.codec().equalsIgnoreCase(AVRO)
                || Codecs.discover().all().stream()
                        .noneMatch(codec -> codec.name().equals(AVRO))) {
            throw new ValidationException("bad schema: expected DDL such as `id INT, name STRING`, found JSON."
                    + " If it is an Avro schema, add dev.polytopic:polytopic-codec-avro to the class path");
        }
        // Pinned, since the schema may name types in other files.
        return pin(
                "avroType",
                Type.class,
                () -> BoundFormat.of(Format.of(AVRO).withSchema(schema), BindingPurpose.PARSING)
                        .type());
    }

    @Override
    public boolean isSerializing() {
        return purpose.serializing();
    }

    @Override
    public boolean isValidating() {
        return purpose.validating();
    }

    @Override
    public Optional<Type> columns() {
        Optional<Type> columns =
                Optional.ofNullable(purpose.columns()).map(type -> knowsVariants ? type : withoutVariants(type));
        return option(RECORDS) == Records.MANY ? columns.map(ManyRecords::recordOf) : columns;
    }

    private static Type withoutVariants(Type type) {
        if (type instanceof Type.Struct struct) {
            return new Type.Struct(struct.fields().stream()
                    .map(field -> new Type.Field(field.name(), withoutVariants(field.type()), field.nullable()))
                    .toList());
        }
        if (type instanceof Type.ArrayOf array) {
            return new Type.ArrayOf(withoutVariants(array.element()), array.nullableElements());
        }
        if (type instanceof Type.MapOf map) {
            return new Type.MapOf(withoutVariants(map.key()), withoutVariants(map.value()), map.nullableValues());
        }
        return type == Type.Simple.VARIANT ? Type.Simple.STRING : type;
    }

    @Override
    public <T> T option(Option<T> option) {
        return given(option)
                .or(() -> option.defaultText().map(option::parse))
                .orElseThrow(() -> new IllegalStateException(option.name() + " has no default; ask with given()"));
    }

    @Override
    public <T> Optional<T> given(Option<T> option) {
        if (option == TextRules.NULL_VALUE) {
            askedForNullValue = true;
        }
        return options.given(option);
    }

    @Override
    public <T> Map<String, T> givenByPath(Option<T> option) {
        return options.byPath(option);
    }

    @Override
    public Optional<String> topic() {
        return Optional.ofNullable(purpose.topic());
    }

    @Override
    public Side side() {
        return purpose.side();
    }

    @Override
    public Optional<RegistryConnection> registry() {
        return format.registry();
    }

    @Override
    public ZoneId defaultTimeZone() {
        return purpose.timeZone();
    }

    @Override
    public URI resolve(String path) {
        return format.pathsRelativeTo()
                .map(file -> Locations.resolve(file, path))
                .orElseGet(() -> Locations.of(path));
    }

    @Override
    public <T extends Serializable> T pin(String name, Class<T> type, Supplier<T> computation) {
        // Not computeIfAbsent: a computation may pin values of its own.
        if (!pinned.containsKey(name)) {
            pinned.put(name, computation.get());
        }
        return type.cast(pinned.get(name));
    }

    @Override
    public void note(String message) {
        notes.add(message);
    }

    @Override
    public void problem(String message) {
        problems.add(message);
    }
}
