package dev.polytopic.avro.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.avro.internal.schema.SchemaMatching;
import dev.polytopic.avro.internal.schema.SchemaMismatch;
import dev.polytopic.avro.internal.schema.SchemaText;
import dev.polytopic.avro.internal.schema.SchemaToType;
import dev.polytopic.avro.internal.schema.TypedSchema;
import dev.polytopic.avro.internal.write.DefaultValues;
import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Compiles the reader that takes one writer's schema to a typed schema, by Avro's rules of schema resolution. */
public final class SchemaResolver {
    /** A writer's union has each branch compiled against the same typed schema, so nested unions multiply. */
    private static final int MAX_STEPS = 4 * SchemaToType.MAX_PARTS;

    private static final int MAX_QUOTED_KEY = 256;

    private final boolean derived;
    private final ResolutionOptions options;
    private final SkippingReaders skippers;

    /** A field that the format's schema has is not held to {@code maxDepth}, whether or not it is selected. */
    private final SkippingReaders unselected = new SkippingReaders(SkippingReaders.MAX_NESTING);

    private final Deque<String> path = new ArrayDeque<>();
    private final List<String> skipped = new ArrayList<>();
    private int steps;
    /** Null unless {@link #conflicts} is at work. */
    private @Nullable List<BadMessageException> conflicts;

    public SchemaResolver(ResolutionOptions options) {
        this.options = options;
        derived = options.derived();
        skippers = new SkippingReaders(options.maxDepth());
    }

    /**
     * As {@link #resolve}, where a topic may mix types of record. Its full name then says what a record is, so
     * {@code users.Created} is never read as {@code orders.Created}.
     */
    public PartReader resolveEvent(Schema writer, TypedSchema reader) {
        if (writer.isUnion()) {
            return fromUnion(writer, reader, branch -> branch.getType() == Schema.Type.RECORD);
        }
        if (writer.getType() == Schema.Type.RECORD) {
            requireFullName(writer, reader.schema());
        }
        return resolve(writer, reader);
    }

    /** Every field and branch of the writer's that cannot be read, but for a null, which may never be sent. */
    public List<BadMessageException> conflicts(Schema writer, TypedSchema reader) {
        List<BadMessageException> found = new ArrayList<>();
        conflicts = found;
        attempt(() -> resolveEvent(writer, reader));
        return found;
    }

    /** Runs a step, whose mismatch is thrown unless conflicts are being collected. */
    private void attempt(Runnable step) {
        try {
            step.run();
        } catch (SchemaMismatch mismatch) {
            if (conflicts == null || (steps > MAX_STEPS && !path.isEmpty())) {
                throw mismatch;
            }
            collect(mismatch);
        }
    }

    private void collect(SchemaMismatch mismatch) {
        if (conflicts != null) {
            BadMessageException conflict = mismatch.toBadMessage();
            path.descendingIterator().forEachRemaining(conflict::inField);
            conflicts.add(conflict);
        }
    }

    /** Whether a writer's values take no bytes. */
    public boolean isEmpty(Schema writer) {
        return skippers.isEmpty(writer);
    }

    /** The paths of the writer's fields that the readers compiled so far skip. */
    public List<String> skippedFields() {
        return skipped.stream().distinct().toList();
    }

    /** Throws {@link SchemaMismatch} unless some value of the writer's can be read. */
    public PartReader resolve(Schema writer, TypedSchema reader) {
        if (++steps > MAX_STEPS) {
            throw new SchemaMismatch(
                    "schemas that resolve in " + MAX_STEPS + " steps", "more", "leave out fields that are not needed");
        }
        if (reader instanceof TypedSchema.RecursionEnd) {
            return RecursionEndReaders.reader(writer);
        }
        if (writer.isUnion()) {
            return fromUnion(writer, reader, branch -> false);
        }
        if (reader instanceof TypedSchema.Union union) {
            return intoUnion(writer, union);
        }
        TextReaders spelled = new TextReaders(options, List.copyOf(path));
        if (reader instanceof TypedSchema.Scalar scalar) {
            return ConnectReaders.of(writer, scalar)
                    .or(() -> spelled.of(writer, scalar.type()))
                    .orElseGet(() -> new ScalarReaders(
                                    writer, scalar, derived, options.roundsAt().apply(List.copyOf(path)))
                            .compile());
        }
        if (writer.getType() != reader.schema().getType()) {
            return spelled.of(writer, reader.type()).orElseThrow(() -> SchemaMismatch.between(writer, reader.schema()));
        }
        return reader instanceof TypedSchema.Repeated repeated
                ? repeated(writer, repeated)
                : record(writer, (TypedSchema.Fields) reader);
    }

    /** A branch that cannot be read is the fault only of the messages that use it. */
    private PartReader fromUnion(Schema writer, TypedSchema reader, Predicate<Schema> needsFullName) {
        List<String> names = SchemaToType.branchNames(writer);
        Optional<TypedSchema.Fields> struct =
                derived && SchemaToType.isWrapped(writer) ? structOf(reader) : Optional.empty();
        List<PartReader> branches = new ArrayList<>();
        List<SchemaMismatch> mismatches = new ArrayList<>();
        List<SchemaMismatch> ofValues = new ArrayList<>();
        for (Schema branch : writer.getTypes()) {
            String name = names.get(branches.size());
            int skippedBefore = skipped.size();
            try {
                if (struct.isPresent() && branch.getType() != Schema.Type.NULL) {
                    branches.add(intoField(branch, name, struct.get()));
                } else {
                    // Where the writer tells two types apart by their namespaces, so must the reader.
                    if (needsFullName.test(branch)
                            || (SchemaMatching.isNamed(branch) && !name.equals(branch.getName()))) {
                        requireFullName(branch, reader.schema());
                    }
                    branches.add(resolve(branch, reader));
                }
            } catch (SchemaMismatch mismatch) {
                skipped.subList(skippedBefore, skipped.size()).clear();
                mismatches.add(mismatch);
                if (branch.getType() != Schema.Type.NULL) {
                    ofValues.add(mismatch);
                }
                branches.add(PartReader.failing(mismatch));
            }
        }
        if (!mismatches.isEmpty() && (mismatches.size() == branches.size() || steps > MAX_STEPS)) {
            throw mismatches.get(mismatches.size() - 1);
        }
        ofValues.forEach(this::collect);
        return new UnionReader(branches);
    }

    /** Refuses a named type unless the reader, or one of its branches, has its full name. */
    private void requireFullName(Schema writer, Schema reader) {
        List<Schema> candidates = reader.isUnion() ? reader.getTypes() : List.of(reader);
        if (!derived && candidates.stream().noneMatch(candidate -> SchemaMatching.matchFully(writer, candidate))) {
            throw SchemaMatching.mismatch(writer, reader);
        }
    }

    private static Optional<TypedSchema.Fields> structOf(TypedSchema reader) {
        Stream<TypedSchema> candidates = reader instanceof TypedSchema.Union union
                ? union.parts().stream().map(TypedSchema.Part::typed)
                : Stream.of(reader);
        return candidates
                .filter(TypedSchema.Fields.class::isInstance)
                .map(TypedSchema.Fields.class::cast)
                .findFirst();
    }

    /** DDL spells a union as a struct with a field per branch. */
    private PartReader intoField(Schema branch, String name, TypedSchema.Fields struct) {
        List<Integer> positions = ((Type.Struct) struct.type()).positionsOf(name);
        if (positions.size() != 1) {
            throw new SchemaMismatch(
                    "a field for each branch of the writer's union",
                    "none for " + SchemaText.describe(branch),
                    "add the field " + name);
        }
        return wrapped(branch, struct.parts().get(positions.get(0)));
    }

    private PartReader intoUnion(Schema writer, TypedSchema.Union union) {
        SchemaMismatch first = null;
        for (TypedSchema.Part branch : candidates(writer, union)) {
            try {
                if (branch.typed() instanceof TypedSchema.RecursionEnd) {
                    return RecursionEndReaders.refusing();
                }
                boolean hasField = union.wrapped() && branch.position() != TypedSchema.ABSENT;
                return hasField ? wrapped(writer, branch) : resolve(writer, branch.typed());
            } catch (SchemaMismatch mismatch) {
                first = first == null ? mismatch : first;
            }
        }
        if (first != null) {
            throw first;
        }
        throw SchemaMatching.isNamed(writer)
                ? SchemaMatching.mismatch(writer, union.schema())
                : SchemaMismatch.between(writer, union.schema());
    }

    /** The branch of the writer's own type comes before those that it may be promoted to. */
    private List<TypedSchema.Part> candidates(Schema writer, TypedSchema.Union union) {
        Integer index = union.schema().getIndexNamed(writer.getFullName());
        if (index != null && union.parts().get(index).typed().schema().getType() == writer.getType()) {
            return List.of(union.parts().get(index));
        }
        List<TypedSchema.Part> aliased = branches(union, branch -> SchemaMatching.matchFully(writer, branch));
        if (!aliased.isEmpty()) {
            return aliased;
        }
        List<TypedSchema.Part> namesakes = branches(union, branch -> SchemaMatching.match(writer, branch));
        if (!namesakes.isEmpty()) {
            return namesakes.size() == 1 ? namesakes : List.of();
        }
        return branches(
                union,
                branch -> branch.getType() != Schema.Type.NULL
                        && (!union.wrapped() || SchemaMatching.mayPromote(writer, branch)));
    }

    private static List<TypedSchema.Part> branches(TypedSchema.Union union, Predicate<Schema> test) {
        return union.parts().stream()
                .filter(part -> test.test(part.typed().schema()))
                .toList();
    }

    private PartReader wrapped(Schema writer, TypedSchema.Part part) {
        return new StructReader(List.of(step(writer, part)));
    }

    private StructReader.Step step(Schema writer, TypedSchema.Part part) {
        path.addLast(part.name());
        try {
            PartReader reader = resolve(writer, part.typed());
            return new StructReader.Step(part.name(), reader, skipperOr(reader, writer), part.position());
        } catch (SchemaMismatch mismatch) {
            throw mismatch.inField(part.name());
        } finally {
            path.removeLast();
        }
    }

    private PartReader skipperOr(PartReader reader, Schema writer) {
        try {
            return unselected.of(writer);
        } catch (SchemaMismatch tooDeep) {
            return reader;
        }
    }

    private PartReader repeated(Schema writer, TypedSchema.Repeated reader) {
        if (writer.getType() == Schema.Type.ARRAY) {
            Schema element = writer.getElementType();
            return BlockReader.ofElements(
                    resolve(element, reader.item()),
                    skippers.isEmpty(element) ? reader.item().width() : 0);
        }
        return BlockReader.ofEntries(entry(resolve(writer.getValueType(), reader.item())));
    }

    private static PartReader entry(PartReader value) {
        return (in, map, position) -> {
            ValueWriter entry = map.child(position);
            int length = in.readLength();
            int start = in.take(length);
            try {
                entry.writeUtf8(Type.MapOf.KEY, in.bytes(), start, length);
                value.read(in, entry, Type.MapOf.VALUE);
            } catch (BadMessageException bad) {
                throw bad.atKey(new String(in.bytes(), start, Math.min(length, MAX_QUOTED_KEY), UTF_8));
            }
        };
    }

    private PartReader record(Schema writer, TypedSchema.Fields reader) {
        Schema schema = reader.schema();
        if (!derived && !SchemaMatching.match(writer, schema)) {
            throw SchemaMatching.mismatch(writer, schema);
        }
        Map<String, Schema.Field> pairs = derived || options.nameMatching() == NameMatching.LOOSE
                ? SchemaMatching.pairColumns(writer, schema, options.nameMatching())
                : SchemaMatching.pairFields(writer, schema);
        if (derived && pairs.isEmpty() && !schema.getFields().isEmpty()) {
            throw new SchemaMismatch(
                    "a record with some of the fields " + ((Type.Struct) reader.type()).names(),
                    SchemaText.describe(writer) + " with none of them",
                    SchemaMatching.pairColumns(writer, schema, NameMatching.LOOSE)
                                    .isEmpty()
                            ? "to read several types, make the schema an Avro union of them"
                            : "its names are spelled otherwise; set nameMatching to loose");
        }
        steps += writer.getFields().size() - pairs.size();
        List<StructReader.Step> fields = new ArrayList<>();
        Set<String> filled = new HashSet<>();
        for (Schema.Field field : writer.getFields()) {
            Schema.Field target = pairs.get(field.name());
            if (target != null) {
                attempt(() -> fields.add(step(field.schema(), reader.parts().get(target.pos()))));
                filled.add(target.name());
                continue;
            }
            requireNoDottedName(field.name(), schema);
            skipped.add(path.isEmpty() ? field.name() : String.join(".", path) + "." + field.name());
            if (!skippers.isEmpty(field.schema())) {
                PartReader skipper = skippers.of(field.schema());
                fields.add(new StructReader.Step(field.name(), skipper, skipper, TypedSchema.ABSENT));
            }
        }
        for (Schema.Field field : schema.getFields()) {
            if (!filled.contains(field.name())) {
                attempt(() -> {
                    requireNoOtherSpelling(field, writer);
                    fields.add(defaultOf(field, reader.parts().get(field.pos())));
                });
            }
        }
        return new StructReader(fields);
    }

    /** The option says that such a name is meant for a struct, which would be null without a word. */
    private void requireNoDottedName(String name, Schema reader) {
        int dot = name.indexOf('.');
        if (dot > 0
                && reader.getField(name.substring(0, dot)) != null
                && options.jsonAt().apply(List.of()).expandsDottedNames()) {
            throw new SchemaMismatch("nested records", "the field " + name, TokenOptions.DOTTED_NAME_HINT);
        }
    }

    private void requireNoOtherSpelling(Schema.Field field, Schema writer) {
        if (field.hasDefaultValue()) {
            return;
        }
        for (Schema.Field written : writer.getFields()) {
            if (options.nameMatching() != NameMatching.LOOSE && NameMatching.areAlike(written.name(), field.name())) {
                throw new SchemaMismatch("a field of this name", written.name(), NameMatching.HINT)
                        .inField(field.name());
            }
        }
    }

    private StructReader.Step defaultOf(Schema.Field field, TypedSchema.Part part) {
        byte[] encoded = DefaultValues.encode(field);
        PartReader reader = step(field.schema(), part).reader();
        return new StructReader.Step(
                part.name(),
                (in, out, position) -> reader.read(new AvroInput(encoded, 0), out, position),
                PlainReader.NOTHING,
                part.position());
    }
}
