package dev.polytopic.spark.internal.row;

import static java.util.Objects.requireNonNull;

import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;
import dev.polytopic.value.internal.VarintInput;

/** Lets a codec's ordinary reader read one value that the {@link Grammar} does not describe. */
final class ReaderCell<I extends VarintInput> extends WordWriter {
    private final Grammar.Reader<I> reader;
    private final FieldSpec spec;
    private long word;
    private boolean isPresent;

    ReaderCell(Grammar.Reader<I> reader, FieldSpec spec, Words row) {
        super(row);
        this.reader = reader;
        this.spec = spec;
    }

    /** Appends what does not fit a word to the row, and tells whether there is a value. */
    boolean read(I in) {
        isPresent = false;
        reader.read(in, this, 0);
        if (isPresent && spec.child != null) {
            int at = words.size();
            spec.child.layout.end(words);
            if (spec.child.layout.fault() != null) {
                throw Grammar.departure();
            }
            word = words.spanSince(at, 0);
        }
        return isPresent;
    }

    long word() {
        return word;
    }

    @Override
    FieldSpec spec(int position) {
        return spec;
    }

    @Override
    void put(int position, long value) {
        requireEmpty();
        word = value;
        isPresent = true;
    }

    @Override
    public int size() {
        return 1;
    }

    @Override
    public boolean has(int position) {
        return isPresent;
    }

    @Override
    public void writeNull(int position) {
        requireEmpty();
    }

    /** A value that was replaced would leave its strings in the row. */
    private void requireEmpty() {
        if (isPresent) {
            throw Grammar.departure();
        }
    }

    @Override
    public ValueWriter child(int position) {
        SlotWriter child = requireNonNull(spec.child, "not a struct, array or map");
        if (!isPresent) {
            isPresent = true;
            child.words.truncate(0);
            child.open();
        }
        return child;
    }
}
