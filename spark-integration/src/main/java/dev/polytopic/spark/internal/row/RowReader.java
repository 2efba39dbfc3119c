package dev.polytopic.spark.internal.row;

import static java.util.Objects.requireNonNull;

import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueReader;
import dev.polytopic.value.internal.NumberFit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads Spark's own structs, arrays and maps. Each position is an ordinal in a {@link Holder}. One class reads them all,
 * so that the JVM can inline it into a serializer's writers.
 */
final class RowReader implements ValueReader {
    private final Accessor[] accessors;

    /** The array whose elements share the one accessor; null for a struct. */
    private final @Nullable Holder elements;

    /** A reader of a struct. */
    RowReader(List<Accessor> fields) {
        accessors = fields.toArray(Accessor[]::new);
        elements = null;
    }

    private RowReader(Accessor element) {
        accessors = new Accessor[] {element};
        elements = element.holder;
    }

    @Override
    public int size() {
        return elements == null ? accessors.length : elements.size();
    }

    @Override
    public boolean isNull(int position) {
        Accessor accessor = accessor(position);
        return accessor.holder.isNull(ordinal(accessor, position));
    }

    @Override
    public boolean readBoolean(int position) {
        Accessor accessor = accessor(position);
        return accessor.holder.getBoolean(ordinal(accessor, position));
    }

    @Override
    public long readLong(int position) {
        Accessor accessor = accessor(position);
        int ordinal = ordinal(accessor, position);
        return switch (accessor.bits) {
            case Long.SIZE -> accessor.holder.getLong(ordinal);
            case Integer.SIZE -> accessor.holder.getInt(ordinal);
            case Short.SIZE -> accessor.holder.getters().getShort(ordinal);
            default -> accessor.holder.getters().getByte(ordinal);
        };
    }

    @Override
    public float readFloat(int position) {
        Accessor accessor = accessor(position);
        return accessor.holder.getFloat(ordinal(accessor, position));
    }

    @Override
    public double readDouble(int position) {
        Accessor accessor = accessor(position);
        return accessor.holder.getDouble(ordinal(accessor, position));
    }

    @Override
    public BigDecimal readDecimal(int position) {
        Accessor accessor = accessor(position);
        Type.Decimal type = (Type.Decimal) accessor.type;
        return accessor.holder
                .getters()
                .getDecimal(ordinal(accessor, position), type.precision(), type.scale())
                .toJavaBigDecimal()
                .setScale(type.scale(), RoundingMode.UNNECESSARY);
    }

    @Override
    public long readUnscaled(int position) {
        Accessor accessor = accessor(position);
        return accessor.holder.isUnsafe()
                ? accessor.holder.getLong(ordinal(accessor, position))
                : readDecimal(position).unscaledValue().longValueExact();
    }

    @Override
    public Slice readUtf8(int position) {
        Accessor accessor = accessor(position);
        if (accessor.type == Type.Simple.VARIANT) {
            return Variants.toJson(accessor.holder.getters(), ordinal(accessor, position));
        }
        Slice text = accessor.holder.getText(ordinal(accessor, position));
        // Spark lets any bytes be cast to a string.
        Utf8.check(text.array(), text.offset(), text.length());
        return text;
    }

    @Override
    public Slice readBytes(int position) {
        Accessor accessor = accessor(position);
        return accessor.holder.getBinary(ordinal(accessor, position));
    }

    @Override
    public ValueReader child(int position) {
        Accessor accessor = accessor(position);
        return requireNonNull(accessor.child, "not a struct, array or map").open(ordinal(accessor, position));
    }

    private Accessor accessor(int position) {
        return accessors[elements == null ? position : 0];
    }

    private int ordinal(Accessor accessor, int position) {
        return elements == null ? accessor.ordinal : position;
    }

    /** Turns a reader to the struct, array or map at an ordinal of an accessor's holder. */
    interface Child {
        RowReader open(int ordinal);
    }

    /** Where a position's value is found. */
    static final class Accessor {
        private final Holder holder;
        private final Type type;
        private final int bits;
        private final @Nullable Child child;
        private int ordinal;

        Accessor(Holder holder, int ordinal, Type type) {
            this(holder, ordinal, type, childOf(holder, type));
        }

        Accessor(Holder holder, int ordinal, Type type, @Nullable Child child) {
            this.holder = holder;
            this.ordinal = ordinal;
            this.type = type;
            this.bits = NumberFit.bits(type);
            this.child = child;
        }
    }

    private static @Nullable Child childOf(Holder parent, Type type) {
        if (type instanceof Type.Struct struct) {
            Holder fields = Holder.ofStructs(struct.fields().size());
            return within(
                    parent,
                    fields,
                    new RowReader(IntStream.range(0, fields.size())
                            .mapToObj(
                                    i -> new Accessor(fields, i, struct.field(i).type()))
                            .toList()));
        }
        if (type instanceof Type.ArrayOf array) {
            Holder elements = Holder.ofArrays(array.element());
            return within(parent, elements, new RowReader(new Accessor(elements, 0, array.element())));
        }
        return type instanceof Type.MapOf map ? mapWithin(parent, map) : null;
    }

    private static Child within(Holder parent, Holder holder, RowReader reader) {
        return ordinal -> {
            holder.open(parent, ordinal);
            return reader;
        };
    }

    /** Spark keeps a map as an array of keys, which are never null, and an array of values. An entry is one ordinal of both. */
    private static Child mapWithin(Holder parent, Type.MapOf type) {
        Accessor key = new Accessor(Holder.ofArrays(type.key()), 0, type.key());
        Accessor value = new Accessor(Holder.ofArrays(type.value()), 0, type.value());
        RowReader entry = new RowReader(List.of(key, value));
        RowReader entries = new RowReader(new Accessor(key.holder, 0, type.entry(), index -> {
            key.ordinal = index;
            value.ordinal = index;
            return entry;
        }));
        return ordinal -> {
            parent.openMap(ordinal, key.holder, value.holder);
            return entries;
        };
    }
}
