package dev.polytopic.value.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.polytopic.value.OutputBuffer;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.stream.IntStream;

/** Appends decimal digits. They go eight at a time. */
public final class Digits {
    static final int PER_WORD = 8;
    static final int WORD_POWER = 100_000_000;

    private static final int MAX_SCALE = 18;
    private static final long ZEROS = 0x3030303030303030L;

    private static final int[] FOUR_DIGITS = IntStream.range(0, 10_000)
            .map(n -> (n / 1000) | ((n / 100 % 10) << 8) | ((n / 10 % 10) << 16) | ((n % 10) << 24))
            .toArray();

    private Digits() {}

    /** Appends an integer, with its sign. */
    public static void whole(long value, OutputBuffer out) {
        if (value < 0) {
            negative(value, out);
        } else if (value < WORD_POWER) {
            leading((int) value, out);
        } else {
            long high = value / WORD_POWER;
            if (high < WORD_POWER) {
                leading((int) high, out);
            } else {
                leading((int) (high / WORD_POWER), out);
                append(spread((int) (high % WORD_POWER)), PER_WORD, out);
            }
            append(spread((int) (value - high * WORD_POWER)), PER_WORD, out);
        }
    }

    private static void negative(long value, OutputBuffer out) {
        if (value == Long.MIN_VALUE) {
            out.write(Long.toString(value).getBytes(US_ASCII));
        } else {
            out.write('-');
            whole(-value, out);
        }
    }

    /** Appends a number below 10^8, without zeros before it. */
    private static void leading(int value, OutputBuffer out) {
        long digits = spread(value);
        int zeros = Long.numberOfTrailingZeros(digits | (1L << (Long.SIZE - Byte.SIZE))) >>> 3;
        append(digits >>> (zeros * Byte.SIZE), PER_WORD - zeros, out);
    }

    /** Appends a decimal from its digits, which are above the lowest long, and its scale, which is from 0 to 18. */
    public static void decimal(long digits, int scale, OutputBuffer out) {
        long power = NumberFit.powerOfTen(scale);
        if (digits < 0) {
            out.write('-');
        }
        long whole = Math.abs(digits) / power;
        whole(whole, out);
        if (scale > 0) {
            out.write('.');
            padded(Math.abs(digits) - whole * power, scale, out);
        }
    }

    /** Appends a decimal as {@link BigDecimal#toPlainString} spells it. */
    public static void decimal(BigDecimal value, OutputBuffer out) {
        BigInteger digits = value.unscaledValue();
        int scale = value.scale();
        if (scale < 0 || scale > MAX_SCALE || digits.bitLength() >= 2 * Long.SIZE - 1) {
            out.write(value.toPlainString().getBytes(US_ASCII));
        } else if (digits.bitLength() < Long.SIZE - 1) {
            decimal(digits.longValue(), scale, out);
        } else {
            if (digits.signum() < 0) {
                out.write('-');
            }
            BigInteger size = digits.abs();
            wide(size.shiftRight(Long.SIZE).longValue(), size.longValue(), out);
            if (scale > 0) {
                // So large a number has more digits than the scale.
                byte[] text = out.reserve(1);
                int point = out.size() - scale;
                System.arraycopy(text, point, text, point + 1, scale);
                text[point] = '.';
                out.setSize(out.size() + 1);
            }
        }
    }

    /** Appends a number of 127 bits, by long division. */
    private static void wide(long high, long low, OutputBuffer out) {
        if (high == 0 && low >= 0) {
            whole(low, out);
            return;
        }
        long upper = ((high % WORD_POWER) << Integer.SIZE) | (low >>> Integer.SIZE);
        long lower = ((upper % WORD_POWER) << Integer.SIZE) | (low & 0xFFFFFFFFL);
        wide(high / WORD_POWER, ((upper / WORD_POWER) << Integer.SIZE) | (lower / WORD_POWER), out);
        append(spread((int) (lower % WORD_POWER)), PER_WORD, out);
    }

    /** Appends a number that is not negative and has at most {@code width} digits, after zeros that fill the width. */
    public static void padded(long value, int width, OutputBuffer out) {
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
    public static void pairs(int first, int second, int third, char mark, OutputBuffer out) {
        long marks = (mark ^ '0') * 0x0000010000010000L;
        append(spread(first * 1_000_000 + second * 1000 + third) ^ marks, PER_WORD, out);
    }

    private static void append(long digits, int count, OutputBuffer out) {
        EightBytes.set(out.reserve(PER_WORD), out.size(), digits ^ ZEROS);
        out.setSize(out.size() + count);
    }

    /** A number below 10^8 with a digit in each byte, the first in the lowest.  */
    private static long spread(int value) {

        return FOUR_DIGITS[value / 10_000] | ((long) FOUR_DIGITS[value % 10_000] << Integer.SIZE);
    }
}
