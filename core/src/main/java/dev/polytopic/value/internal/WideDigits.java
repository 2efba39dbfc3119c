package dev.polytopic.value.internal;

import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import java.math.BigDecimal;
import java.math.BigInteger;

/** Works out the digits of a DECIMAL whose precision is over 18, mostly without a {@link BigInteger}. Not thread-safe. */
public final class WideDigits {
    private static final int MAX_DIGITS = 18;

    private final byte[] bytes = new byte[2 * Long.BYTES];

    /**
     * A value's digits at the type's scale, as {@link BigInteger#toByteArray} gives them. They are good until the next call.
     *
     * @throws dev.polytopic.value.BadMessageException if the type does not hold the value
     */
    public Slice of(Type.Decimal type, BigDecimal value) {
        long missing = (long) type.scale() - value.scale();
        int precision = value.precision();
        byte[] array = bytes;
        int start = 0;
        if (precision > MAX_DIGITS || missing < 0 || missing > MAX_DIGITS || precision + missing > type.precision()) {
            array = NumberFit.decimal(type, value).unscaledValue().toByteArray();
        } else {
            start = multiply(value.scaleByPowerOfTen(value.scale()).longValue(), NumberFit.powerOfTen((int) missing));
        }
        return new Slice(array, start, array.length - start);
    }

    /** Stores a product, and gives how many of its first bytes only repeat its sign. */
    private int multiply(long digits, long power) {
        long high = Math.multiplyHigh(digits, power);
        long low = digits * power;
        EightBytes.set(bytes, 0, Long.reverseBytes(high));
        EightBytes.set(bytes, Long.BYTES, Long.reverseBytes(low));
        long sign = high >> (Long.SIZE - 1);
        int signBits = high == sign
                ? Long.SIZE + Long.numberOfLeadingZeros(low ^ sign)
                : Long.numberOfLeadingZeros(high ^ sign);
        return (signBits - 1) / Byte.SIZE;
    }
}
