package dev.polytopic.spark.internal.row;

import static java.util.Objects.requireNonNull;

import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.internal.Grammar;
import dev.polytopic.value.internal.VarintInput;
import org.jspecify.annotations.Nullable;

/**
 * Packs messages by a {@link Grammar}. Parts come in a known order and an array's size comes first, so each word is
 * written once, to its slot in the row. Each task has its own.
 */
final class GrammarPacker<I extends VarintInput> {

    private static final int MAX_PAUSE = 1000;

    /** An array is allocated before its elements are read, so a corrupt size must not be trusted. */
    private static final int MAX_ELEMENTS = 1 << 20;

    final Grammar.Reader<I> reader;

    private final Words words;
    private final Words misplaced = new Words();

    /** Null where the schema is too large. */
    private final @Nullable Step<I> row;

    /** Whether the value that was just read is null. */
    private boolean isNull;

    private int elementsLeft;

    /** How many messages are left to the reader before the next try. */
    private int waiting;

    /** Grows with each failed try, so that a topic of unusual messages is not parsed twice. */
    private int pause;

    GrammarPacker(Grammar.Reader<I> reader, SlotWriter root, Words words) {
        this.reader = reader;
        this.words = words;
        row = StepBuilder.ofRow(reader, root, words);
    }

    /** Whether the words are now the row of the value at the cursor. */
    boolean pack(I in) {
        if (row == null) {
            return false;
        }
        if (waiting > 0) {
            waiting--;
            return false;
        }
        words.truncate(0);
        isNull = false;
        elementsLeft = MAX_ELEMENTS;
        try {
            struct(row, in);
            pause >>= 1;
            return true;
        } catch (BadMessageException departure) {
            waiting = pause;
            pause = Math.min(2 * pause + 1, MAX_PAUSE);
            return false;
        }
    }

    /** Reads a value, and gives its word. A span counts from the start of the row. */
    private long value(Step<I> choice, I in) {
        Step<I> step = choice.chosenBy(in);
        return switch (step.action) {
            case NULL -> nothing();
            case BOOLEAN -> in.readBoolean() ? 1 : 0;
            case INT -> step.spec.wordOf(in.readInt());
            case LONG -> step.spec.wordOf(in.readLong());
            case FLOAT -> FieldSpec.wordOfFloat(in.readFloat());
            case DOUBLE -> Double.doubleToLongBits(in.readDouble());
            case TEXT -> {
                int length = in.readLength();
                yield Words.span(words.appendUtf8(in.bytes(), in.take(length), length), length);
            }
            case CHECK_TEXT -> {
                int length = in.readLength();
                Utf8.check(in.bytes(), in.take(length), length);
                yield 0;
            }
            case SKIP_BYTES -> in.take(in.readLength());
            case READER -> {
                ReaderCell<I> cell = requireNonNull(step.cell);
                yield cell.read(in) ? cell.word() : nothing();
            }
            case STRUCT -> struct(step, in);
            case ARRAY -> array(step, in);
            case ENCLOSED -> {
                Grammar.Bounds<I> bounds = requireNonNull(step.bounds);
                bounds.open(in);
                long word = value(step.parts[0], in);
                bounds.close(in);
                yield word;
            }
        };
    }

    private long nothing() {
        isNull = true;
        return 0;
    }

    private long struct(Step<I> step, I in) {
        StructLayout layout = requireNonNull(step.layout);
        int start = words.claim(layout.headerWords());
        int first = start + layout.nullWords;
        words.clear(start, first);
        for (Step<I> field : step.parts) {
            long word = value(field, in);
            FieldSpec spec = field.spec;
            if (isNull || spec.isWideDecimal) {
                word = unusualField(spec, word, start);
            } else if (spec.isSpan) {
                word -= Words.span(start, 0);
            }
            if (spec.isLaidOut) {
                words.array()[first + spec.slot] = word;
            }
        }
        if (!step.isInOrder) {
            putInOrder(layout, start);
        }
        return words.spanSince(start, 0);
    }

    /** The word of a null, or of a wide decimal. */
    private long unusualField(FieldSpec spec, long word, int start) {
        long span = isNull ? Words.span(words.size(), 0) : word;
        if (isNull) {
            markNull(spec, start, spec.slot);
        }
        if (!spec.isWideDecimal || !spec.isLaidOut) {
            return 0;
        }
        words.padTo(Words.indexOf(span) + StructLayout.WIDE_DECIMAL_WORDS);
        return span - Words.span(start, 0);
    }

    /** Moves a struct's strings and children into the order of its fields. */
    private void putInOrder(StructLayout layout, int start) {
        misplaced.truncate(0);
        misplaced.append(words, start, words.size() - start);
        words.truncate(start + layout.headerWords());
        for (FieldSpec field : layout.spans) {
            int slot = start + layout.nullWords + field.slot;
            long span = words.array()[slot];
            if (span != 0) {
                int count = field.isWideDecimal ? StructLayout.WIDE_DECIMAL_WORDS : Words.countOf(Words.lengthOf(span));
                int index = words.append(misplaced, Words.indexOf(span), count);
                words.array()[slot] = Words.span(index - start, Words.lengthOf(span));
            }
        }
    }

    private long array(Step<I> step, I in) {
        Grammar.Bounds<I> bounds = requireNonNull(step.bounds);
        Step<I> element = step.parts[0];
        FieldSpec spec = element.spec;
        int size = bounds.open(in);
        elementsLeft -= size;
        if (elementsLeft < 0) {
            throw Grammar.departure();
        }
        int start = words.size();
        int first = start + 1 + Words.countOfBits(size);
        if (spec.isLaidOut) {
            words.claim(first - start + Words.countOf((long) size * spec.width));
            words.clear(start + 1, first);
            words.array()[start] = size;
        }
        long packed = 0;
        for (int index = 0, at = 0; index < size; index++, at += spec.width) {
            long word = value(element, in);
            if (isNull) {
                word = markNull(spec, start + 1, index);
            } else if (spec.isSpan) {
                word -= Words.span(start, 0);
            }
            if (spec.isLaidOut) {
                packed = (at & 7) == 0 ? word : packed | (word << (at * Byte.SIZE));
                words.array()[first + (at >>> 3)] = packed;
            }
        }
        bounds.close(in);
        return words.spanSince(start, 0);
    }

    /** Sets a bit among the null bits that start at {@code bits}, and gives the word of a null. */
    private long markNull(FieldSpec spec, int bits, int index) {
        if (spec.isRequired()) {
            throw Grammar.departure();
        }
        if (spec.isLaidOut) {
            words.array()[bits + (index >> 6)] |= 1L << index;
        }
        isNull = false;
        return 0;
    }
}
