package dev.polytopic.avro.internal.read;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;

/** Reads the blocks of an array or a map. */
final class BlockReader implements PartReader {
    private static final int UNSIZED = -1;

    private final PartReader item;
    private final int emptyValuesEach;
    private final boolean indexed;

    private BlockReader(PartReader item, int emptyValuesEach, boolean indexed) {
        this.item = item;
        this.emptyValuesEach = emptyValuesEach;
        this.indexed = indexed;
    }

    /** An array's. {@code emptyValuesEach} is 0 unless the items take no bytes, and then how many values each makes. */
    static BlockReader ofElements(PartReader element, int emptyValuesEach) {
        return new BlockReader(element, emptyValuesEach, true);
    }

    /** A map's, whose entries add their own keys to an error's path. */
    static BlockReader ofEntries(PartReader entry) {
        return new BlockReader(entry, 0, false);
    }

    @Override
    public void read(AvroInput in, ValueWriter out, int position) {
        readItems(in, out.child(position));
    }

    /** An array is usually one block. */
    @Override
    public Grammar<AvroInput> grammar() {
        if (!indexed || emptyValuesEach > 0) {
            return PartReader.super.grammar();
        }
        return new Grammar.Array<>(new OnlyBlock(), item.grammar());
    }

    /** Gives each item the next position of {@code out}. */
    void readItems(AvroInput in, ValueWriter out) {
        int index = 0;
        for (long count = in.readLong(); count != 0; count = in.readLong()) {
            int size = count < 0 ? in.readLength() : UNSIZED;
            int start = in.position();
            long items = count < 0 ? -count : count;
            in.checkCount(items, emptyValuesEach);
            try {
                for (int end = index + (int) items; index < end; index++) {
                    UnionReader.choose(item, in).read(in, out, index);
                }
            } catch (BadMessageException bad) {
                throw indexed ? bad.atIndex(index) : bad;
            }
            if (size != UNSIZED && size != in.position() - start) {
                throw AvroInput.malformed("a block of " + size + " bytes", "one of " + (in.position() - start));
            }
        }
    }

    /** An array that has at most one block. */
    private static final class OnlyBlock implements Grammar.Bounds<AvroInput> {
        private long count;
        private int end;

        @Override
        public int open(AvroInput in) {
            count = in.readLong();
            end = count < 0 ? in.readLength() + in.position() : UNSIZED;
            in.checkCount(Math.abs(count), 0);
            return (int) Math.abs(count);
        }

        @Override
        public void close(AvroInput in) {
            if ((end != UNSIZED && end != in.position()) || (count != 0 && in.readLong() != 0)) {
                throw Grammar.departure();
            }
        }
    }
}
