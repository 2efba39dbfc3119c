package dev.polytopic.text;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.internal.EightBytes;
import java.util.stream.IntStream;

/** Appends decimal digits. Those of a fixed width, which Jackson does not print, go eight at a time. */
final class Digits {
    static final int PER_WORD = 8;
    static final int WORD_POWER = 100_000_000;

    private static final int MAX_LONG_LENGTH = 20;
    private static final long ZEROS = 0x3030303030303030L;

    private static final int[] FOUR_DIGITS = IntStream.range(0, 10_000)
            .map(n -> (n / 1000) | ((n / 100 % 10) << 8) | ((n / 10 % 10) << 16) | ((n % 10) << 24))
            .toArray();

    private Digits() {}

    /** Appends an integer, with its sign. */
    static void whole(long value, OutputBuffer out) {
        out.setSize(NumberOutput.outputLong(value, out.reserve(MAX_LONG_LENGTH), out.size()));
    }

    /** Appends a number that is not negative and has at most {@code width} digits, after zeros that fill the width. */
    static void padded(long value, int width, OutputBuffer out) {
        if (width <= PER_WORD) {
            append(spread((int) value) >>> ((PER_WORD - width) * Byte.SIZE), width, out);
        } else {
            padded(value / WORD_POWER, width - PER_WORD, out);
            append(spread((int) (value % WORD_POWER)), PER_WORD, out);
        }
    }

    /** Appends the eight digits that follow a point, without the zeros at their end, and at least one. */
    static void fraction(int value, OutputBuffer out) {
        long digits = spread(value);
        append(digits, PER_WORD - Long.numberOfLeadingZeros(digits | 1) / Byte.SIZE, out);
    }

    /** Appends three numbers of two digits with a mark between them, as in 23:59:59. */
    static void pairs(int first, int second, int third, char mark, OutputBuffer out) {
        long marks = (mark ^ '0') * 0x0000010000010000L;
        append(spread(first * 1_000_000 + second * 1000 + third) ^ marks, PER_WORD, out);
    }

    private static void append(long digits, int count, OutputBuffer out) {
        EightBytes.set(out.reserve(PER_WORD), out.size(), digits ^ ZEROS);
        out.setSize(out.size() + count);
    }

    /** A number below 10^8 with a digit in each byte, the first in the lowest. */
    private static long spread(int value) {
        return FOUR_DIGITS[value / 10_000] | ((long) FOUR_DIGITS[value % 10_000] << Integer.SIZE);
    }
}
