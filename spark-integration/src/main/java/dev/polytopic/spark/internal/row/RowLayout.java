package dev.polytopic.spark.internal.row;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.polytopic.codec.Headers;
import dev.polytopic.spark.internal.catalyst.FastPath;
import dev.polytopic.type.Type;
import dev.polytopic.value.ValueWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Guards this package's assumptions about the bytes of {@code UnsafeRow}, which are private to Spark. It checks that
 * our writer and Spark's agree on a sample. If they do not, it unpacks each of our rows for Spark's writer to pack
 * again, so a parser meets the same checks either way. Each task has its own.
 */
final class RowLayout {
    /** Every kind of slot, in a struct and in an array. A field named {@code none...} is null. */
    private static final String SAMPLE = "a BOOLEAN, b TINYINT, c SMALLINT, d INT, e BIGINT, f FLOAT, g DOUBLE,"
            + " h DECIMAL(9,2), i DECIMAL(30,2), j STRING, k BINARY, l DATE, m TIMESTAMP, n TIMESTAMP_NTZ,"
            + " o INTERVAL DAY TO SECOND, p ARRAY<BOOLEAN>, q ARRAY<SMALLINT>, r ARRAY<FLOAT>, s ARRAY<DECIMAL(30,2)>,"
            + " t MAP<STRING, STRUCT<u: INT, none: STRING>>, noneWide DECIMAL(30,2), v VARIANT";

    /** More than one word of null bits holds. */
    private static final int SAMPLE_ELEMENTS = 65;

    private final FieldSpec value;
    private final UnsafeProjection sparksWriter;

    /** For the rows of a packer, whose one field has a type. */
    RowLayout(FieldSpec value, DataType type) {
        this.value = value;
        sparksWriter =
                UnsafeProjection.create(new StructType().add("value", type).asNullable());
    }

    /** Whether our layout may pass for Spark's. Where no Spark runs, as in a replay, none reads the rows. */
    static boolean isSparks() {
        return SparkEnv.get() == null || FastPath.ROW_LAYOUT.isOpen(RowLayout::check);
    }

    private static void check() {
        Type type = Variants.areKnown() ? Type.parseWithVariants(SAMPLE) : Type.parse(SAMPLE);
        RowPacker packer = new RowPacker(type, (message, headers, out) -> writeSample(out, 0, type, 1));
        byte[] ours = packer.pack(new byte[0], Headers.NONE);
        if (!Arrays.equals(ours, new RowLayout(packer.value, TypeMapping.toSpark(type)).bySpark(ours))) {
            throw new IllegalStateException("Spark writes other bytes for a sample row");
        }
    }

    private static void writeSample(ValueWriter out, int position, Type type, int number) {
        byte[] text = ("-" + number).getBytes(UTF_8);
        switch (type.kind()) {
            case BOOLEAN -> out.writeBoolean(position, number % 2 == 0);
            case FLOAT -> out.writeFloat(position, -number);
            case DOUBLE -> out.writeDouble(position, -number);
            case DECIMAL -> out.writeUnscaled(position, -number);
            case STRING -> out.writeUtf8(position, text, 0, text.length);
            case BINARY -> out.writeBytes(position, text, 0, text.length);
            case STRUCT, ARRAY, MAP -> {
                ValueWriter parts = out.child(position);
                int size = type instanceof Type.Struct struct ? struct.fields().size() : SAMPLE_ELEMENTS;
                for (int part = 0; part < size; part++) {
                    Type.Field field = ((Type.Container) type).field(part);
                    if (field.name().startsWith("none") || (type instanceof Type.ArrayOf && part % Long.SIZE == 0)) {
                        parts.writeNull(part);
                    } else {
                        writeSample(parts, part, field.type(), number + part);
                    }
                }
            }
            default -> out.writeLong(position, -number);
        }
    }

    /** A new array with the row that Spark's writer makes of a row in our layout. */
    byte[] bySpark(byte[] ours) {
        Object[] fields =
                valuesOf(ByteBuffer.wrap(ours).order(ByteOrder.nativeOrder()), 0, 1, Long.BYTES, one -> value);
        return sparksWriter.apply(new GenericInternalRow(fields)).copy().getBytes();
    }

    /** The fields of a struct or the elements of an array, whose null bits start at some byte. */
    private static Object[] valuesOf(
            ByteBuffer packed, int nullBits, int count, int width, IntFunction<FieldSpec> specs) {
        int slots = nullBits + Words.countOfBits(count) * Long.BYTES;
        Object[] values = new Object[count];
        for (int index = 0, at = 0; index < count; index++, at += width) {
            if ((packed.getLong(nullBits + (index >> 6) * Long.BYTES) & (1L << index)) == 0) {
                long slot = packed.getLong(slots + (at & -Long.BYTES)) >>> (at * Byte.SIZE);
                FieldSpec spec = specs.apply(index);
                values[index] = spec.isSpan
                        ? ofBytes(spec, slice(packed, Words.indexOf(slot) * Long.BYTES, Words.lengthOf(slot)))
                        : ofSlot(spec.field.type(), slot);
            }
        }
        return values;
    }

    private static Object ofSlot(Type type, long slot) {
        return switch (type.kind()) {
            case BOOLEAN -> (byte) slot != 0;
            case TINYINT -> (byte) slot;
            case SMALLINT -> (short) slot;
            case INT, DATE -> (int) slot;
            case FLOAT -> Float.intBitsToFloat((int) slot);
            case DOUBLE -> Double.longBitsToDouble(slot);
            case DECIMAL -> decimalOf((Type.Decimal) type, BigInteger.valueOf(slot));
            default -> slot;
        };
    }

    private static Object ofBytes(FieldSpec spec, ByteBuffer packed) {
        Type type = spec.field.type();
        SlotWriter parts = spec.child;
        if (parts == null) {
            byte[] bytes = new byte[packed.remaining()];
            packed.get(bytes);
            if (type instanceof Type.Decimal decimal) {
                return decimalOf(decimal, new BigInteger(bytes));
            }
            return spec.isVariant ? Variants.valueOf(bytes) : spec.isText ? UTF8String.fromBytes(bytes) : bytes;
        }
        if (parts.layout instanceof StructLayout struct) {
            return new GenericInternalRow(
                    valuesOf(packed, 0, struct.laidOut.length, Long.BYTES, slot -> struct.laidOut[slot]));
        }
        if (type instanceof Type.ArrayOf) {
            return arrayOf(parts.specs[0], packed);
        }
        FieldSpec[] entry = requireNonNull(parts.specs[0].child).specs;
        int values = Long.BYTES + (int) packed.getLong(0);
        return new ArrayBasedMapData(
                arrayOf(entry[Type.MapOf.KEY], slice(packed, Long.BYTES, values - Long.BYTES)),
                arrayOf(entry[Type.MapOf.VALUE], slice(packed, values, packed.limit() - values)));
    }

    private static GenericArrayData arrayOf(FieldSpec element, ByteBuffer packed) {
        return new GenericArrayData(
                valuesOf(packed, Long.BYTES, (int) packed.getLong(0), element.width, any -> element));
    }

    private static Decimal decimalOf(Type.Decimal type, BigInteger digits) {
        return Decimal.apply(new BigDecimal(digits, type.scale()), type.precision(), type.scale());
    }

    private static ByteBuffer slice(ByteBuffer packed, int offset, int length) {
        return packed.slice(offset, length).order(ByteOrder.nativeOrder());
    }
}
