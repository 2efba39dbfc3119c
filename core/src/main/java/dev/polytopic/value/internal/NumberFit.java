package dev.polytopic.value.internal;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.stream.LongStream;

/** Checks that a number fits its type exactly. */
public final class NumberFit {
    /** Every whole number below this size is a double. */
    public static final double DOUBLE_HOLDS_BELOW = 0x1p53;

    /** Every whole number below this size is a float. */
    public static final float FLOAT_HOLDS_BELOW = 0x1p24f;

    private static final long[] POWERS_OF_TEN =
            LongStream.iterate(1, power -> power * 10).limit(19).toArray();

    private NumberFit() {}

    /** How many bits a type's values have, for the types that are written as a {@code long}. */
    public static int bits(Type type) {
        return switch (type.kind()) {
            case TINYINT -> Byte.SIZE;
            case SMALLINT -> Short.SIZE;
            case INT, DATE -> Integer.SIZE;
            default -> Long.SIZE;
        };
    }

    /** Ten to a power from 0 to 18. */
    public static long powerOfTen(int exponent) {
        return POWERS_OF_TEN[exponent];
    }

    /** Gives the value back if it fits the type's width. */
    public static long integer(Type type, long value) {
        int spare = Long.SIZE - bits(type);
        if (((value << spare) >> spare) != value) {
            throw outOfRange(type, value);
        }
        return value;
    }

    /** Gives the digits back if the precision holds them. */
    public static long unscaled(Type.Decimal type, long digits) {
        if (type.fitsLong() && (digits >= powerOfTen(type.precision()) || digits <= -powerOfTen(type.precision()))) {
            throw outOfRange(type, BigDecimal.valueOf(digits, type.scale()));
        }
        return digits;
    }

    /** Gives the value at the type's scale, if no digit is lost. */
    public static BigDecimal decimal(Type.Decimal type, BigDecimal value) {
        return rescale(type, value, type.precision(), type.scale());
    }

    /** Gives the value as an integer of the type, if it is whole and in range. */
    public static long whole(Type type, BigDecimal value) {
        BigInteger whole = rescale(type, value, POWERS_OF_TEN.length, 0).toBigInteger();
        if (whole.bitLength() >= bits(type)) {
            throw outOfRange(type, value);
        }
        return whole.longValue();
    }

    /** Whether a number has no fraction. */
    public static boolean isWhole(BigDecimal value) {
        return value.scale() <= 0 || value.stripTrailingZeros().scale() <= 0;
    }

    /** Refuses a whole number that the nearest FLOAT or DOUBLE, which must be finite, differs from. */
    public static void requireExact(Type type, BigDecimal value, double nearest) {
        if (isWhole(value) && value.compareTo(new BigDecimal(nearest)) != 0) {
            throw inexact(type, value);
        }
    }

    /**
     * Like {@link #requireExact}, but also accepts text that was printed from the nearest value. A printer stops once
     * its digits identify the value, and then writes an exponent or, in JavaScript, zeros. So only the digits before
     * those must match, and a number that an exponent cuts short does not count as whole.
     */
    public static void requireExactOrPrinted(Type type, BigDecimal written, double nearest) {
        BigDecimal digits = written.stripTrailingZeros();
        if (written.scale() < 0 || digits.scale() > 0) {
            return;
        }
        // A printer rounds its last digit to the nearest. At a power of two it may round up, since the value below
        // is the closer neighbour, and beyond a long, Java before 19 may be off by more than half.
        double size = Math.abs(nearest);
        boolean isLoose = size >= 0x1p63 || size == Math.scalb(1.0, Math.getExponent(size));
        BigDecimal error = digits.subtract(new BigDecimal(nearest)).abs();
        if (isLoose ? error.compareTo(digits.ulp()) >= 0 : error.add(error).compareTo(digits.ulp()) > 0) {
            throw inexact(type, written);
        }
    }

    /** The error for a whole number that a FLOAT or a DOUBLE cannot hold. */
    public static BadMessageException inexact(Type type, Object value) {
        return BadMessageException.notA(type, value + ", which would have to be rounded")
                .withHint("declare a BIGINT or a DECIMAL, or set roundWholeNumbers to true to take the nearest value");
    }

    /** The sizes are compared first, because rescaling 1e999999999 would take gigabytes. */
    private static BigDecimal rescale(Type type, BigDecimal value, int precision, int scale) {
        if (value.signum() == 0) {
            return BigDecimal.valueOf(0, scale);
        }
        if ((long) value.precision() - value.scale() > precision - scale) {
            throw outOfRange(type, value);
        }
        if (value.scale() > scale && value.stripTrailingZeros().scale() > scale) {
            throw BadMessageException.notA(type, value + ", which would have to be rounded");
        }
        return value.setScale(scale, RoundingMode.UNNECESSARY);
    }

    /** The error for a number that is too large or too small for its type. */
    public static BadMessageException outOfRange(Type type, Object value) {
        return BadMessageException.notA(type, value + ", which is out of range");
    }
}
