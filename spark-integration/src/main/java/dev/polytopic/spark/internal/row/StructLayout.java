package dev.polytopic.spark.internal.row;

import dev.polytopic.value.Need;
import java.util.stream.Stream;

/**
 * A struct is a null bit for each field, a word for each field, then what does not fit a word, in the fields' order.
 *
 * <p>Its writer left room for the first two, and appended strings as they came. Those that came in order are in their
 * place already.
 */
final class StructLayout extends Layout {
    /** In a struct, such a decimal always takes 16 bytes, even when null, so that it can be updated in place. */
    static final int WIDE_DECIMAL_WORDS = 2;

    final Place[] laidOut;
    final Place[] spans;
    private final Place[] onlyChecked;
    final int nullWords;
    private final Words misplaced = new Words();

    StructLayout(SlotWriter parts) {
        super(parts);
        laidOut = Stream.of(parts.places).filter(place -> place.isLaidOut).toArray(Place[]::new);
        spans = Stream.of(laidOut).filter(place -> place.isSpan).toArray(Place[]::new);
        onlyChecked = Stream.of(parts.places)
                .filter(place -> !place.isLaidOut && place.need != Need.NOTHING)
                .filter(place -> place.child != null || !place.field.nullable())
                .toArray(Place[]::new);
        nullWords = Words.countOfBits(laidOut.length);
    }

    /** The words before what does not fit a word. */
    int headerWords() {
        return nullWords + laidOut.length;
    }

    @Override
    void end(Words target) {
        Words words = parts.words;
        fillHeader();
        int placed = headerWords();
        int next = 0;
        for (; next < spans.length; next++) {
            Place place = spans[next];
            long span = parts.slots[place.slot];
            boolean isPresent = parts.isPresent(place.slot);
            if (place.isWideDecimal || (isPresent && place.child != null)) {
                break;
            }
            if (isPresent && Words.indexOf(span) != placed) {
                if (Words.lengthOf(span) > 0) {
                    break;
                }
                // protobuf fills in its empty strings last.
                words.array()[parts.start + nullWords + place.slot] = Words.span(placed, 0);
            }
            placed += isPresent ? Words.countOf(Words.lengthOf(span)) : 0;
        }
        if (next < spans.length) {
            appendFrom(next, placed);
        } else {
            words.truncate(parts.start + placed);
        }
        if (onlyChecked.length > 0) {
            checkTheRest();
        }
        if (target != words) {
            target.append(words, parts.start, words.size() - parts.start);
        }
    }

    private void fillHeader() {
        long[] row = parts.words.array();
        int first = parts.start + nullWords;
        System.arraycopy(parts.slots, 0, row, first, laidOut.length);
        for (int index = 0; index != nullWords; index++) {
            long nulls = Words.nullBits(parts.presence, index, laidOut.length);
            row[parts.start + index] = nulls;
            for (; nulls != 0; nulls &= nulls - 1) {
                Place place = laidOut[index * Long.SIZE + Long.numberOfTrailingZeros(nulls)];
                row[first + place.slot] = 0;
                checkNull(place, place.position);
            }
        }
    }

    /** Lays out the spans from the first that is not in its place, with the strings in the way set aside. */
    private void appendFrom(int first, int placed) {
        Words words = parts.words;
        int start = parts.start;
        if (words.size() > start + placed) {
            misplaced.truncate(0);
            misplaced.append(words, start + placed, words.size() - start - placed);
            words.truncate(start + placed);
        }
        for (int next = first; next < spans.length; next++) {
            Place place = spans[next];
            int at = words.size();
            int length = 0;
            if (parts.isPresent(place.slot)) {
                length = append(place, placed);
            } else if (!place.isWideDecimal) {
                continue;
            }
            if (place.isWideDecimal) {
                words.padTo(at + WIDE_DECIMAL_WORDS);
            }
            words.array()[start + nullWords + place.slot] = Words.span(at - start, length);
        }
    }

    /** Appends a field's value, and gives its length. */
    private int append(Place place, int placed) {
        Words words = parts.words;
        if (place.child != null) {
            int at = words.size();
            endChild(place.child, place.position, words);
            return (words.size() - at) * Long.BYTES;
        }
        long span = parts.slots[place.slot];
        if (Words.lengthOf(span) > 0) {
            words.append(misplaced, Words.indexOf(span) - placed, Words.countOf(Words.lengthOf(span)));
        }
        return Words.lengthOf(span);
    }

    /** Refuses in the fields that are left out what laying them out would have refused. */
    private void checkTheRest() {
        for (Place place : onlyChecked) {
            if (!parts.isPresent(place.slot)) {
                checkNull(place, place.position);
            } else if (place.child != null) {
                endChild(place.child, place.position, parts.words);
            }
        }
    }
}
