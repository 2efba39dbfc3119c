package dev.polytopic.avro.internal.read;

import static java.util.Objects.requireNonNull;

import dev.polytopic.avro.internal.schema.SchemaMismatch;
import dev.polytopic.value.internal.PlainScalar;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.avro.Schema;

/**
 * Compiles readers that skip what only the writer's schema has. Each record is compiled once, so the schema may be
 * recursive or use a type any number of times, and parts of no bytes cost nothing.
 */
final class SkippingReaders {
    /** What the stack is trusted with, whatever {@code maxDepth} says. */
    static final int MAX_NESTING = 500;

    private final IdentityHashMap<Schema, PartReader> records = new IdentityHashMap<>();
    private final int maxDepth;

    SkippingReaders(int maxDepth) {
        this.maxDepth = Math.min(maxDepth, MAX_NESTING);
    }

    PartReader of(Schema schema) {
        try {
            return compile(schema, 0);
        } catch (SchemaMismatch tooDeep) {
            // Half-compiled records would skip too few bytes.
            records.clear();
            throw tooDeep;
        }
    }

    /** Whether the schema's values take no bytes. */
    boolean isEmpty(Schema schema) {
        return of(schema) == PlainReader.NOTHING;
    }

    private PartReader compile(Schema schema, int nesting) {
        if (nesting > MAX_NESTING) {
            throw new SchemaMismatch(
                    "a writer's schema of at most " + MAX_NESTING + " levels", "a deeper one", "flatten it");
        }
        return switch (schema.getType()) {
            case NULL -> PlainReader.NOTHING;
            case BOOLEAN -> PlainReader.skipping(PlainScalar.BOOLEAN);
            case INT -> PlainReader.skipping(PlainScalar.INT);
            case LONG -> PlainReader.skipping(PlainScalar.LONG);
            case FLOAT -> PlainReader.skipping(PlainScalar.FLOAT);
            case DOUBLE -> PlainReader.skipping(PlainScalar.DOUBLE);
            case FIXED -> fixed(schema.getFixedSize());
            case STRING, BYTES -> PlainReader.skipping(PlainScalar.BYTES);
            case ENUM -> symbol(schema.getEnumSymbols().size());
            case UNION -> union(schema, nesting);
            case ARRAY -> array(compile(schema.getElementType(), nesting + 1));
            case MAP -> map(compile(schema.getValueType(), nesting + 1));
            case RECORD -> record(schema, nesting);
        };
    }

    private static PartReader fixed(int size) {
        return size == 0 ? PlainReader.NOTHING : (in, out, position) -> in.take(size);
    }

    private static PartReader symbol(int count) {
        return (in, out, position) -> in.readIndex(count, "enum symbols");
    }

    private PartReader union(Schema schema, int nesting) {
        List<PartReader> branches = new ArrayList<>();
        for (Schema branch : schema.getTypes()) {
            branches.add(compile(branch, nesting));
        }
        return new UnionReader(branches);
    }

    private PartReader array(PartReader element) {
        return nested(BlockReader.ofElements(element, element == PlainReader.NOTHING ? 1 : 0));
    }

    private PartReader map(PartReader value) {
        return nested(BlockReader.ofEntries((in, out, position) -> {
            in.take(in.readLength());
            value.read(in, out, position);
        }));
    }

    private PartReader nested(BlockReader blocks) {
        int limit = maxDepth;
        return (in, out, position) -> {
            in.enter(limit);
            blocks.readItems(in, out);
            in.leave();
        };
    }

    private PartReader record(Schema schema, int nesting) {
        PartReader known = records.get(schema);
        if (known != null) {
            return known;
        }
        int limit = maxDepth;
        List<PartReader> fields = new ArrayList<>();
        records.put(schema, (in, out, position) -> {
            in.enter(limit);
            for (PartReader field : fields) {
                field.read(in, out, position);
            }
            in.leave();
        });
        for (Schema.Field field : schema.getFields()) {
            PartReader skipper = compile(field.schema(), nesting + 1);
            if (skipper != PlainReader.NOTHING) {
                fields.add(skipper);
            }
        }
        if (fields.isEmpty()) {
            records.put(schema, PlainReader.NOTHING);
        }
        return requireNonNull(records.get(schema));
    }
}
