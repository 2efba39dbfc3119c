package dev.polytopic.avro.internal.read;

import dev.polytopic.codec.internal.Limits;
import org.apache.avro.Schema;

/** Reads the fields where {@code recursionDepth} ends. */
final class RecursionEndReaders {
    private RecursionEndReaders() {}

    /** Takes null or an empty array or map, and writes nothing. */
    static PartReader reader(Schema writer) {
        return switch (writer.getType()) {
            case NULL -> PlainReader.NOTHING;
            case UNION ->
                new UnionReader(writer.getTypes().stream()
                        .map(RecursionEndReaders::reader)
                        .toList());
            case ARRAY, MAP ->
                (in, out, position) -> {
                    if (in.readLong() != 0) {
                        throw Limits.pastRecursionDepth();
                    }
                };
            default -> refusing();
        };
    }

    static PartReader refusing() {
        return (in, out, position) -> {
            throw Limits.pastRecursionDepth();
        };
    }
}
