package dev.polytopic.spark.internal.row;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.polytopic.internal.value.Fit;
import dev.polytopic.type.Type;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Collects what a parser writes to one struct, array or map of a type, for {@link RowPacker} to lay out.
 *
 * <p>There is one of these per place in the type, not per value. It keeps a slot for each part of each of that place's
 * values in the current message; only the latest value is open, so its slots are contiguous. A slot holds a number, the
 * span of some bytes, or the first slot of a child's value. The slot before an array's first holds its size.
 */
final class SlotWriter implements ValueWriter {
    private static final int ROOM_BEYOND_ASCII = 1 << 14;

    final Type.Container type;
    final Place[] places;
    private final boolean isStruct;
    private final Words bytes;
    private long[] slots = new long[16];
    private boolean[] present = new boolean[16];
    private int first;
    private int used;

    SlotWriter(Type.Container type, Words bytes) {
        this.type = type;
        this.bytes = bytes;
        isStruct = type instanceof Type.Struct;
        places = new Place[type instanceof Type.Struct struct ? struct.fields().size() : 1];
        Arrays.setAll(places, position -> new Place(type.field(position), bytes));
    }

    /** Forgets the last message. */
    void reset() {
        if (used > 0) {
            used = 0;
            for (Place place : places) {
                if (place.child != null) {
                    place.child.reset();
                }
            }
        }
    }

    /** Starts another value, and gives its first slot. */
    int open() {
        if (isStruct) {
            first = claim(places.length);
            Arrays.fill(present, first, used, false);
        } else {
            first = claim(1) + 1;
            slots[first - 1] = 0;
        }
        return first;
    }

    boolean isPresent(int slot) {
        return present[slot];
    }

    long slot(int slot) {
        return slots[slot];
    }

    /** The size of the array or map that starts at a slot. */
    int sizeAt(int firstSlot) {
        return (int) slots[firstSlot - 1];
    }

    @Override
    public int size() {
        return used - first;
    }

    @Override
    public boolean has(int position) {
        return position < size() && present[first + position];
    }

    @Override
    public void writeNull(int position) {
        int slot = slotFor(position);
        present[slot] = false;
    }

    @Override
    public void writeBoolean(int position, boolean value) {
        put(position, value ? 1 : 0);
    }

    @Override
    public void writeLong(int position, long value) {
        Place place = place(position);
        if (((value << place.spareBits) >> place.spareBits) != value) {
            throw Fit.outOfRange(place.field.type(), value);
        }
        put(position, (value << place.spareBits) >>> place.spareBits);
    }

    @Override
    public void writeFloat(int position, float value) {
        put(position, Integer.toUnsignedLong(Float.floatToIntBits(value)));
    }

    @Override
    public void writeDouble(int position, double value) {
        put(position, Double.doubleToLongBits(value));
    }

    @Override
    public void writeDecimal(int position, BigDecimal value) {
        Type.Decimal decimal = (Type.Decimal) place(position).field.type();
        BigInteger digits = Fit.decimal(decimal, value).unscaledValue();
        if (decimal.fitsLong()) {
            put(position, digits.longValue());
        } else {
            byte[] twosComplement = digits.toByteArray();
            writeBytes(position, twosComplement, 0, twosComplement.length);
        }
    }

    @Override
    public void writeUnscaled(int position, long digits) {
        Type.Decimal decimal = (Type.Decimal) place(position).field.type();
        if (decimal.fitsLong()) {
            put(position, Fit.unscaled(decimal, digits));
        } else {
            writeDecimal(position, BigDecimal.valueOf(digits, decimal.scale()));
        }
    }

    @Override
    public void writeUtf8(int position, byte[] source, int offset, int length) {
        Utf8.check(source, offset, length);
        writeBytes(position, source, offset, length);
    }

    @Override
    public void writeChars(int position, char[] chars, int offset, int length) {
        int start = bytes.allocate(length);
        byte[] target = bytes.array();
        int ascii = 0;
        for (; ascii < length && chars[offset + ascii] < 0x80; ascii++) {
            target[start + ascii] = (byte) chars[offset + ascii];
        }
        if (ascii == length) {
            put(position, Words.span(start, length));
        } else {
            bytes.truncate(start);
            writeEncoded(position, chars, offset, length);
        }
    }

    private void writeEncoded(int position, char[] chars, int offset, int length) {
        int size = length + 2 * Math.min(length, ROOM_BEYOND_ASCII);
        int start = bytes.allocate(size);
        ByteBuffer target = ByteBuffer.wrap(bytes.array(), start, size);
        if (UTF_8.newEncoder()
                .encode(CharBuffer.wrap(chars, offset, length), target, true)
                .isUnderflow()) {
            put(position, Words.span(start, target.position() - start));
        } else {
            // Long text far from ASCII, or half a surrogate pair, which this refuses by name.
            bytes.truncate(start);
            writeString(position, new String(chars, offset, length));
        }
    }

    @Override
    public void writeBytes(int position, byte[] source, int offset, int length) {
        put(position, Words.span(bytes.append(source, offset, length), length));
    }

    @Override
    public ValueWriter child(int position) {
        SlotWriter child = requireNonNull(place(position).child, "not a struct, array or map");
        if (!isStruct || !present[first + position]) {
            put(position, child.open());
        }
        return child;
    }

    private Place place(int position) {
        return places[isStruct ? position : 0];
    }

    private void put(int position, long value) {
        int slot = slotFor(position);
        slots[slot] = value;
        present[slot] = true;
    }

    private int slotFor(int position) {
        return isStruct ? first + Objects.checkIndex(position, places.length) : nextElement(position);
    }

    private int nextElement(int position) {
        if (position != size()) {
            throw outOfTurn(position);
        }
        slots[first - 1]++;
        return claim(1);
    }

    private IllegalStateException outOfTurn(int position) {
        return new IllegalStateException("position " + position + " written where " + size() + " is next");
    }

    private int claim(int count) {
        int start = used;
        used += count;
        if (used > slots.length) {
            grow(Math.max(used, start + (start >> 1)));
        }
        return start;
    }

    private void grow(int capacity) {
        slots = Arrays.copyOf(slots, capacity);
        present = Arrays.copyOf(present, capacity);
    }

    /** What is known of a field or an element before any message is seen. */
    static final class Place {
        final Type.Field field;
        /** The bytes that it takes among an array's elements. */
        final int width;
        /** The bits of a word that it leaves zero. */
        final int spareBits;

        /** Whether its slot is a span of bytes. */
        final boolean isBytes;

        final boolean isWideDecimal;
        final @Nullable SlotWriter child;

        Place(Type.Field field, Words bytes) {
            this.field = field;
            Type type = field.type();
            width = switch (type.kind()) {
                case BOOLEAN -> 1;
                case FLOAT -> Float.BYTES;
                default -> Fit.bits(type) / Byte.SIZE;
            };
            spareBits = Long.SIZE - width * Byte.SIZE;
            isWideDecimal = type instanceof Type.Decimal decimal && !decimal.fitsLong();
            isBytes = isWideDecimal || type == Type.Simple.STRING || type == Type.Simple.BINARY;
            child = type instanceof Type.Container container ? new SlotWriter(container, bytes) : null;
        }
    }
}
