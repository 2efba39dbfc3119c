package dev.polytopic.avro.internal.read;

import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;
import java.util.List;
import java.util.stream.Stream;

/** Reads a union: the index of a branch, then that branch's value. */
final class UnionReader implements PartReader {
    private final PartReader[] branches;

    UnionReader(List<PartReader> branches) {
        this.branches = branches.toArray(PartReader[]::new);
    }

    /** The reader of the next value. Most fields are unions with null, and this saves them a call by interface. */
    static PartReader choose(PartReader reader, AvroInput in) {
        return reader instanceof UnionReader union ? union.branch(in) : reader;
    }

    @Override
    public void read(AvroInput in, ValueWriter out, int position) {
        branch(in).read(in, out, position);
    }

    @Override
    public Grammar<AvroInput> grammar() {
        return new Grammar.Union<>(Stream.of(branches).map(PartReader::grammar).toList());
    }

    private PartReader branch(AvroInput in) {
        return branches[in.readIndex(branches.length, "union branches")];
    }
}
