package dev.polytopic.value.internal;

import dev.polytopic.value.OutputBuffer;
import java.util.stream.LongStream;

/**
 * Appends the shortest decimal that reads back as a double, laid out as {@link Double#toString} does. It takes the sizes
 * for which 128 bits are exact, from about 10^-9 to 10^15, and leaves the others to Jackson.
 */
public final class DoubleDigits {
    private static final int FRACTION_BITS = 52;
    private static final long HIDDEN_BIT = 1L << FRACTION_BITS;

    /** The double is a whole number of 53 bits over two to the power of this, less its exponent's bits. */
    private static final int BIAS = 1075;

    private static final int MAX_BINARY_PLACES = 82;
    private static final long[] POWERS_OF_FIVE =
            LongStream.iterate(1, power -> power * 5).limit(26).toArray();
    private static final int MAX_DIGITS = 17;
    private static final long LEAST_OF_MAX_DIGITS = 10_000_000_000_000_000L;

    private DoubleDigits() {}

    /** Says whether it has appended the value. If not, it has appended nothing. */
    public static boolean print(double value, OutputBuffer out) {
        double size = Math.abs(value);
        // Most doubles are short decimals, such as prices. No two decimals of 15 digits are the same double, so one
        // that divides back to the value is its shortest spelling.
        double digits = Math.rint(size * Digits.WORD_POWER);
        boolean isShort = (size >= 1e-3 || size == 0) && size < 1e7 && digits / Digits.WORD_POWER == size;
        long bits = Double.doubleToRawLongBits(size);
        int binaryPlaces = BIAS - (int) (bits >>> FRACTION_BITS);
        long fraction = bits & (HIDDEN_BIT - 1);
        // A power of two is nearer to the double below it than to the one above, which the search does not allow for.
        if (!isShort && (binaryPlaces < 2 || binaryPlaces > MAX_BINARY_PLACES || fraction == 0)) {
            return false;
        }
        if (Double.doubleToRawLongBits(value) < 0) {
            out.write('-');
        }
        if (isShort) {
            long whole = (long) size;
            Digits.whole(whole, out);
            out.write('.');
            Digits.fraction((int) ((long) digits - whole * Digits.WORD_POWER), out);
        } else {
            // 1233 / 2^12 is the logarithm of 2. With so many places, neighbouring doubles are 1 to 10 units apart.
            int places = ((binaryPlaces * 1233) >> 12) + 1;
            layOut(shortest(HIDDEN_BIT | fraction, POWERS_OF_FIVE[places], binaryPlaces - places), places, out);
        }
        return true;
    }

    /**
     * Of the integers within half a step of {@code steps * step / 2^shift}, the multiple of ten if there is one, and else
     * the nearest. There cannot be two such multiples. The step is odd, so nothing lies at exactly half of it.
     */
    private static long shortest(long steps, long step, int shift) {
        long low = steps * step;
        long floor = (Math.multiplyHigh(steps, step) << (Long.SIZE - shift)) | (low >>> shift);
        long rest = low & ((1L << shift) - 1);
        long lastDigit = floor % 10;
        long pastTen = (lastDigit << shift) | rest;
        if (2 * pastTen < step) {
            return floor - lastDigit;
        }
        if (2 * ((10L << shift) - pastTen) < step) {
            return floor - lastDigit + 10;
        }
        // A tie goes to the even one.
        return floor + ((rest + (floor & 1) + (1L << (shift - 1)) - 1) >>> shift);
    }

    /** Appends a number of 16 or 17 digits, of which so many come after the point. */
    private static void layOut(long digits, int places, OutputBuffer out) {
        int count = digits < LEAST_OF_MAX_DIGITS ? MAX_DIGITS - 1 : MAX_DIGITS;
        int exponent = count - 1 - places;
        boolean isPlain = exponent >= -3 && exponent < 7;
        int beforePoint = isPlain && exponent > 0 ? exponent + 1 : 1;
        int start = out.size();
        // One zero more than is needed, over which the digits before the point then move.
        Digits.padded(digits, 1 + (isPlain && exponent < 0 ? count - exponent : count), out);
        byte[] bytes = out.reserve(0);
        for (int at = start; at < start + beforePoint; at++) {
            bytes[at] = bytes[at + 1];
        }
        bytes[start + beforePoint] = '.';
        int end = out.size();
        while (bytes[end - 1] == '0' && bytes[end - 2] != '.') {
            end--;
        }
        out.setSize(end);
        if (!isPlain) {
            out.write('E');
            Digits.whole(exponent, out);
        }
    }
}
