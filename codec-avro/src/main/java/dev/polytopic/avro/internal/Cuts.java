package dev.polytopic.avro.internal;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** Reads and writes the places where {@code recursionDepth} ends. */
final class Cuts {
    private Cuts() {}

    /** The encoding of null, or else of an empty array or map, if the schema allows any of them. */
    static Optional<byte[]> emptyValue(Schema schema) {
        AvroOutput out = new AvroOutput();
        if (schema.isUnion()) {
            List<Schema.Type> branches =
                    schema.getTypes().stream().map(Schema::getType).toList();
            Optional<Integer> index = Stream.of(Schema.Type.NULL, Schema.Type.ARRAY, Schema.Type.MAP)
                    .map(branches::indexOf)
                    .filter(found -> found >= 0)
                    .findFirst();
            if (index.isEmpty()) {
                return Optional.empty();
            }
            out.writeLong(index.get());
        } else if (schema.getType() == Schema.Type.RECORD) {
            return Optional.empty();
        }
        if (!schema.isNullable()) {
            out.writeLong(0);
        }
        return Optional.of(out.toArray());
    }

    /** Takes null or an empty array or map, and writes nothing. */
    static PartReader reader(Schema writer) {
        return switch (writer.getType()) {
            case NULL -> PartReader.NOTHING;
            case UNION ->
                new UnionReader(writer.getTypes().stream().map(Cuts::reader).toList());
            case ARRAY, MAP ->
                (in, out, position) -> {
                    if (in.readLong() != 0) {
                        throw tooDeep();
                    }
                };
            default -> refusing();
        };
    }

    static PartReader refusing() {
        return (in, out, position) -> {
            throw tooDeep();
        };
    }

    private static BadMessageException tooDeep() {
        return new BadMessageException(Kind.LIMIT, "the end of the recursion", "deeper data")
                .withHint("raise recursionDepth");
    }
}
