package dev.polytopic.spark.internal.row;

import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import dev.polytopic.value.internal.NumberFit;
import org.jspecify.annotations.Nullable;

/** What is known about a field, or an array's elements, before any message is parsed. */
final class FieldSpec {
    final Type.Field field;
    final int position;
    /** The field's ordinal in the packed row. Pruned fields come after the others. */
    final int slot;

    final Need need;
    final boolean isLaidOut;

    /** The bytes that it takes among an array's elements. */
    final int width;
    /** The bits of a word that it leaves zero. */
    final int spareBits;

    /** Whether the value does not fit a word, which then holds its offset and length (a span). */
    final boolean isSpan;

    final boolean isWideDecimal;
    final boolean isVariant;
    /** Whether it is a STRING that the row holds. */
    final boolean isText;

    final @Nullable SlotWriter child;

    /** A struct is written straight to {@code home}, if there is one. */
    FieldSpec(Type.Field field, int position, int slot, Portion portion, @Nullable Words home) {
        this.field = field;
        this.position = position;
        this.slot = slot;
        need = portion.need();
        isLaidOut = portion.isLaidOut();
        Type type = field.type();
        width = widthOf(type);
        spareBits = Long.SIZE - width * Byte.SIZE;
        isWideDecimal = type instanceof Type.Decimal decimal && !decimal.fitsLong();
        isVariant = type == Type.Simple.VARIANT;
        isText = isLaidOut && type == Type.Simple.STRING;
        child = type instanceof Type.Container container ? SlotWriter.ofPart(container, portion, home) : null;
        isSpan = child != null || isWideDecimal || type.kind() == Type.Kind.STRING || type == Type.Simple.BINARY;
    }

    /** Whether a null here makes the message bad. */
    boolean isRequired() {
        return !field.nullable() && need != Need.NOTHING;
    }

    /** The word of an integer, a date or a time, which must fit. */
    long wordOf(long value) {
        if (((value << spareBits) >> spareBits) != value) {
            throw NumberFit.outOfRange(field.type(), value);
        }
        return (value << spareBits) >>> spareBits;
    }

    static long wordOfFloat(float value) {
        return Integer.toUnsignedLong(Float.floatToIntBits(value));
    }

    /** The bytes that a value takes among an array's elements. */
    static int widthOf(Type type) {
        return switch (type.kind()) {
            case BOOLEAN -> 1;
            case FLOAT -> Float.BYTES;
            default -> NumberFit.bits(type) / Byte.SIZE;
        };
    }
}
