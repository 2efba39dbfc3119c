package dev.polytopic.spark.internal.row;

import dev.polytopic.type.Type;

/**
 * An array is its size, a null bit for each element, the elements, then what does not fit among them.
 *
 * <p>The writer's words are that last part. The rest is put before it once the size is known.
 */
final class ArrayLayout extends Layout {
    private final FieldSpec element;
    private final boolean isStruct;

    ArrayLayout(SlotWriter parts) {
        super(parts);
        element = parts.specs[0];
        isStruct = element.field.type() instanceof Type.Struct;
    }

    @Override
    void endElement() {
        int last = parts.size - 1;
        if (element.child != null && last >= 0 && parts.isPresent(last)) {
            int start = isStruct ? element.child.start : parts.words.size();
            endChild(element.child, last, parts.words);
            parts.slots[last] = parts.words.spanSince(start, 0);
        }
    }

    @Override
    void end(Words target) {
        endElement();
        int size = parts.size;
        if (element.isRequired()) {
            for (int index = 0; index < size; index++) {
                if (!parts.isPresent(index)) {
                    checkNull(element, index);
                }
            }
        }
        if (element.isLaidOut) {
            append(element, size, parts.slots, parts.presence, parts.words, target);
        }
    }

    /** Appends an array. The slots of null elements are 0, and spans count from the start of {@code rest}. */
    static void append(FieldSpec element, int size, long[] slots, long[] presence, Words rest, Words target) {
        int nullWords = Words.countOfBits(size);
        int header = 1 + nullWords + Words.countOf((long) size * element.width);
        int start = target.claim(header);
        int first = start + 1 + nullWords;
        long[] row = target.array();
        row[start] = size;
        for (int index = 0; index < nullWords; index++) {
            row[start + 1 + index] = Words.nullBits(presence, index, size);
        }
        if (element.isSpan) {
            long shift = Words.span(header, 0);
            for (int index = 0; index < size; index++) {
                row[first + index] = (presence[index >> 6] & (1L << index)) == 0 ? 0 : slots[index] + shift;
            }
            target.append(rest, 0, rest.size());
        } else if (element.width == Long.BYTES) {
            System.arraycopy(slots, 0, row, first, size);
        } else {
            long word = 0;
            for (int index = 0, at = 0; index < size; index++, at += element.width) {
                word = (at & 7) == 0 ? slots[index] : word | (slots[index] << (at * Byte.SIZE));
                row[first + (at >>> 3)] = word;
            }
        }
    }
}
