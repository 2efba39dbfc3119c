package dev.polytopic.avro.internal.read;

import dev.polytopic.avro.internal.schema.DecimalRules;
import dev.polytopic.type.Type;
import dev.polytopic.value.internal.Grammar;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.function.Function;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** Reads decimal and big-decimal. Those that a DECIMAL cannot hold are text. */
final class DecimalReaders {
    private static final int MAX_BYTES =
            BigInteger.TEN.pow(DecimalRules.MAX_DIGITS).toByteArray().length;

    private DecimalReaders() {}

    static PartReader reader(Schema writer, Schema reader, Type type) {
        LogicalTypes.Decimal written = DecimalRules.declared(writer);
        return written == null
                ? converting(in -> bigDecimal(in, in.readLength()), reader, type)
                : scaled(DecimalRules.sizeOf(writer), written.getScale(), reader, type);
    }

    /** Reads digits in bytes, whose scale the schema gives in some other way than Avro's. */
    static PartReader scaledReader(int scale, Schema reader, Type type) {
        return scaled(DecimalRules.SIZED, scale, reader, type);
    }

    /** Reads a scale and then the digits. */
    static PartReader variableScaleReader(Schema reader, Type type) {
        return converting(
                in -> {
                    int scale = in.readInt();
                    return new BigDecimal(digits(in, in.readLength()), scale);
                },
                reader,
                type);
    }

    private static PartReader scaled(int size, int scale, Schema reader, Type type) {
        if (!(type instanceof Type.Decimal decimal) || decimal.scale() != scale) {
            return converting(
                    in -> new BigDecimal(digits(in, size == DecimalRules.SIZED ? in.readLength() : size), scale),
                    reader,
                    type);
        }
        boolean isWide = !decimal.fitsLong();
        return (in, out, position) -> {
            int length = size == DecimalRules.SIZED ? in.readLength() : size;
            if (isWide
                    && length <= in.remaining()
                    && out instanceof Grammar.Cell cell
                    && cell.takesDigits(in.bytes(), in.position(), length)) {
                in.take(length);
            } else if (length > 0 && length <= Long.BYTES) {
                out.writeUnscaled(position, smallDigits(in, length));
            } else {
                out.writeDecimal(position, new BigDecimal(digits(in, length), scale));
            }
        };
    }

    private static PartReader converting(Function<AvroInput, BigDecimal> source, Schema reader, Type type) {
        if (type instanceof Type.Decimal) {
            return (in, out, position) -> out.writeDecimal(position, source.apply(in));
        }
        LogicalTypes.Decimal wanted = DecimalRules.declared(reader);
        return (in, out, position) -> {
            BigDecimal fitted = DecimalRules.fit(source.apply(in), wanted);
            boolean plain = fitted.scale() >= 0 && fitted.scale() <= DecimalRules.MAX_DIGITS;
            out.writeString(position, plain ? fitted.toPlainString() : fitted.toString());
        };
    }

    private static long smallDigits(AvroInput in, int length) {
        byte[] bytes = in.bytes();
        int start = in.take(length);
        long digits = bytes[start];
        for (int i = 1; i < length; i++) {
            digits = (digits << Byte.SIZE) | (bytes[start + i] & 0xFF);
        }
        return digits;
    }

    private static BigInteger digits(AvroInput in, int length) {
        if (length == 0) {
            throw AvroInput.malformed("the digits of a decimal", "no bytes");
        }
        BigInteger digits = new BigInteger(in.bytes(), in.take(length), length);
        if (digits.bitLength() > MAX_BYTES * Byte.SIZE) {
            throw DecimalRules.tooLong();
        }
        return digits;
    }

    /** A big-decimal's bytes hold its digits and then its scale. */
    private static BigDecimal bigDecimal(AvroInput in, int length) {
        int start = in.position();
        BigDecimal value = new BigDecimal(digits(in, in.readLength()), in.readInt());
        if (in.position() - start != length) {
            throw AvroInput.malformed("a big-decimal of " + length + " bytes", "one of " + (in.position() - start));
        }
        return value;
    }
}
