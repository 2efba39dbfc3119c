package dev.polytopic.registry;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.WrittenSchemas;
import dev.polytopic.codec.internal.RecordNames;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The schemas that frames name. A schema's name is its id, then any message indexes, as in {@code 7/1.0}.
 *
 * @param scope the subject that tells the registry in which context to find an id
 * @param readsSeveralTypes whether the format's usual type has a field for each type of record
 */
record FramedSchemas<S>(
        CodecContext context,
        SchemaLanguage<S> language,
        BoundFraming framing,
        BoundRegistry registry,
        String scope,
        boolean readsSeveralTypes)
        implements WrittenSchemas {
    private static final char BEFORE_INDEXES = '/';
    private static final int MAX_NAMES = 256;

    @Override
    public Finder newFinder() {
        return new FrameFinder();
    }

    @Override
    public boolean hasOwnSchema() {
        return context.schema().isPresent() || FramingOptions.fixesSchema(context) || language.choosesRecord();
    }

    @Override
    public Optional<RecordType> recordOf(String name) {
        Frame frame = frameOf(name);
        RegistrySchema schema = schemaOf(frame);
        return usable(frame, () -> language.writtenName(FramedReading.compileWriter(language, frame, schema)))
                .map(fullName -> new RecordType(fullName, readsSeveralTypes || isBranch(fullName, frame, schema)));
    }

    /** Whether the format's own schema is a union, of which this record is a branch. */
    private boolean isBranch(String fullName, Frame frame, RegistrySchema schema) {
        if (context.schema().isEmpty()) {
            return false;
        }
        S own = language.ownSchema();
        return language.recordName(own).isEmpty()
                && hasFieldFor(language.type(own), fullName)
                && !hasFieldFor(
                        usable(frame, () -> language.type(language.compileAsWritten(schema, frame.messageIndexes()))),
                        fullName);
    }

    private static boolean hasFieldFor(Type type, String fullName) {
        return type instanceof Type.Struct struct
                && Stream.of(RecordNames.simple(fullName), RecordNames.qualified(fullName))
                        .anyMatch(name -> !struct.positionsOf(name).isEmpty());
    }

    /** Binds to read as the schema of a name. */
    BoundCodec bind(String name) {
        Frame frame = frameOf(name);
        RegistrySchema schema = schemaOf(frame);
        return usable(frame, () -> {
            S reader = language.compileAsWritten(schema, frame.messageIndexes());
            return new FramedReading<>(context, language, framing, registry, scope, reader, null);
        });
    }

    private RegistrySchema schemaOf(Frame frame) {
        String id = frame.schemaId();
        return context.pin(
                "registry.written " + id,
                RegistrySchema.class,
                () -> registry.newFinder(scope).apply(id).orElseThrow(() -> FramedReading.unknown(id)));
    }

    private static <T> T usable(Frame frame, Supplier<T> compilation) {
        try {
            return compilation.get();
        } catch (ValidationException unusable) {
            throw new BadMessageException(
                            BadMessageException.Kind.SCHEMA, "a schema that has a type", "id " + frame.schemaId())
                    .withHint(String.valueOf(unusable.getMessage()));
        }
    }

    private String nameOfFrame(Frame frame) {
        return language.hasMessageIndexes()
                ? frame.messageIndexes().stream()
                        .map(String::valueOf)
                        .collect(Collectors.joining(".", frame.schemaId() + BEFORE_INDEXES, ""))
                : frame.schemaId();
    }

    private Frame frameOf(String name) {
        if (!language.hasMessageIndexes()) {
            return new Frame(name, List.of());
        }
        int end = name.lastIndexOf(BEFORE_INDEXES);
        return new Frame(
                name.substring(0, end),
                Stream.of(name.substring(end + 1).split("\\.", -1))
                        .filter(index -> !index.isEmpty())
                        .map(Integer::valueOf)
                        .toList());
    }

    /** Runs the framing's own parser with dummy payload parsers, which only record the name of their frame. */
    private final class FrameFinder implements Finder, Payloads {
        private final Function<String, Optional<RegistrySchema>> finder = registry.newFinder(scope);
        private final Cache<String, RegistrySchema> schemas = new Cache<>(MAX_NAMES);
        private final Cache<Frame, PayloadParser> namers = new Cache<>(MAX_NAMES);
        private final ValueWriter nothing = JavaValueWriter.ofNothing();
        private @Nullable Parser frames;
        private @Nullable String found;

        @Override
        public @Nullable String nameOf(byte[] message, Headers headers) {
            if (frames == null) {
                frames = framing.newParser(this);
            }
            found = null;
            try {
                frames.parse(message, headers, nothing);
                return found;
            } catch (BadMessageException brokenOrUnknown) {
                return found;
            }
        }

        @Override
        public PayloadParser parserFor(Frame frame) {
            return namers.get(frame, () -> {
                String name = nameOfFrame(frame);
                return (message, offset, out) -> found = name;
            });
        }

        @Override
        public RegistrySchema schema(String id) {
            return schemas.get(
                    id,
                    () -> finder.apply(id).orElseThrow(() -> {
                        // The frame itself is valid, so return its name. Binding that name reports the error.
                        found = nameOfFrame(new Frame(id, List.of()));
                        return FramedReading.unknown(id);
                    }));
        }
    }
}
