package dev.polytopic.registry;

import dev.polytopic.codec.BoundCodec;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Parser;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.internal.FieldWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A codec bound to read frames as a struct that has a field for each type of record. A message fills one. */
final class SeveralTypesReading<S> implements BoundCodec {
    private static final int MAX_WRITERS = 1000;

    private final SchemaLanguage<S> language;
    private final BoundFraming framing;
    private final BoundRegistry registry;
    private final String where;
    private final Map<String, String> unread;
    private final Map<String, Branch> byFullName = new LinkedHashMap<>();
    private final Type type;
    private final Cache<Frame, Optional<String>> names = new Cache<>(MAX_WRITERS);

    private record Branch(int position, String field, FramedReading<?> reading) {}

    /** Each type has a language of its own, since the options' paths start with its field. */
    SeveralTypesReading(
            CodecContext context,
            SchemaLanguage<S> language,
            Function<CodecContext, SchemaLanguage<?>> languages,
            BoundFraming framing,
            BoundRegistry registry,
            RecordSubjects subjects) {
        this.language = language;
        this.framing = framing;
        this.registry = registry;
        where = FramedReading.whereOf(context);
        unread = subjects.unread();
        unread.values().forEach(context::note);
        List<Type.Field> fields = new ArrayList<>();
        subjects.byField().forEach((field, found) -> {
            FieldContext within = new FieldContext(context, field);
            try {
                FramedReading<?> reading = readingOf(within, languages.apply(within), framing, registry, found);
                byFullName.put(found.fullName(), new Branch(fields.size(), field, reading));
                fields.add(Type.Field.optional(field, reading.type()));
            } catch (ValidationException failure) {
                failure.problems().forEach(problem -> within.problem(problem.message()));
            }
        });
        type = new Type.Struct(fields);
    }

    private static <T> FramedReading<T> readingOf(
            CodecContext context,
            SchemaLanguage<T> language,
            BoundFraming framing,
            BoundRegistry registry,
            RecordSubjects.Found found) {
        RegistryEntry entry = found.entry();
        T reader = language.compileAsWritten(entry.schema(), found.messageIndexes());
        return new FramedReading<>(context, language, framing, registry, entry.subject(), reader, entry);
    }

    @Override
    public Type type() {
        return type;
    }

    @Override
    public Parser newParser() {
        return framing.newParser(FramedReading.payloads(registry.newFinder(""), this::newPayloadParser));
    }

    private PayloadParser newPayloadParser(Frame frame, RegistrySchema schema) {
        Branch branch;
        try {
            branch = branchOf(frame, schema);
        } catch (BadMessageException unreadable) {
            return FramedReading.refusing(frame, unreadable);
        } catch (ValidationException e) {
            throw FramedReading.unusable(where, frame, e);
        }
        PayloadParser parser = branch.reading().newPayloadParser(frame, schema);
        FieldWriter field = new FieldWriter(branch.position());
        return (message, offset, out) -> {
            try {
                parser.parse(message, offset, field.of(out.child(0)));
            } catch (BadMessageException bad) {
                throw bad.inField(branch.field());
            }
        };
    }

    private Branch branchOf(Frame frame, RegistrySchema schema) {
        String name = names.get(frame, () -> language.writtenName(FramedReading.compileWriter(language, frame, schema)))
                .orElseThrow(() -> new BadMessageException(
                        BadMessageException.Kind.SCHEMA, "a record that has a name", "a schema without one"));
        Branch branch = byFullName.get(name);
        if (branch != null) {
            return branch;
        }
        if (unread.containsKey(name)) {
            throw new RegistryException(
                    where + ": a message has the record type " + name + ", and " + unread.get(name));
        }
        throw new BadMessageException(
                        BadMessageException.Kind.SCHEMA, "one of the record types " + byFullName.keySet(), name)
                .withHint("if it got its subject after this read began, restart to read it");
    }
}
