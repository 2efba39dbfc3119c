package dev.polytopic.contract;

import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import dev.polytopic.value.ValueWriter;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a query needs of one field of a type.
 *
 * @param parts the same for a struct's fields, an array's element or a map's entry
 */
record Selected(Type.Field field, Need need, List<Selected> parts) {
    /** Selects about half the fields of each struct. */
    static Selected randomly(Type.Field field, Need unselected, Random random) {
        return of(field, Need.VALUE, unselected, random);
    }

    private static Selected of(Type.Field field, Need need, Need unselected, Random random) {
        List<Selected> parts = new ArrayList<>();
        if (field.type() instanceof Type.Struct struct) {
            for (Type.Field part : struct.fields()) {
                parts.add(of(part, random.nextBoolean() ? need : unselected, unselected, random));
            }
        } else if (field.type() instanceof Type.ArrayOf array) {
            parts.add(of(array.field(0), need, unselected, random));
        } else if (field.type() instanceof Type.MapOf map) {
            Selected key = of(map.entry().field(Type.MapOf.KEY), Need.VALUE, Need.VALUE, random);
            Selected value = of(map.entry().field(Type.MapOf.VALUE), need, unselected, random);
            parts.add(new Selected(map.field(0), Need.VALUE, List.of(key, value)));
        }
        return new Selected(field, need, parts);
    }

    /** The field as a writer checks it: what is skipped may be null. */
    Type.Field checked() {
        List<Type.Field> inner = parts.stream().map(Selected::checked).toList();
        Type type = field.type();
        if (type instanceof Type.Struct) {
            type = new Type.Struct(inner);
        } else if (type instanceof Type.ArrayOf) {
            type = new Type.ArrayOf(inner.get(0).type(), inner.get(0).nullable());
        } else if (type instanceof Type.MapOf map) {
            Type.Field value = ((Type.Struct) inner.get(0).type()).field(Type.MapOf.VALUE);
            type = new Type.MapOf(map.key(), value.type(), value.nullable());
        }
        return new Type.Field(field.name(), type, field.nullable() || need == Need.NOTHING);
    }

    /** What the query sees of a value. */
    @Nullable
    Object in(@Nullable Object value) {
        if (need != Need.VALUE) {
            return null;
        }
        if (value instanceof List<?> elements) {
            return elements.stream().map(parts.get(0)::in).toList();
        }
        if (!(value instanceof Map<?, ?> map)) {
            return value;
        }
        if (field.type() instanceof Type.Struct) {
            List<?> values = new ArrayList<>(map.values());
            return IntStream.range(0, parts.size())
                    .mapToObj(position -> parts.get(position).in(values.get(position)))
                    .toList();
        }
        Map<Object, @Nullable Object> seen = new LinkedHashMap<>();
        map.forEach((key, entry) ->
                seen.put(key, parts.get(0).parts.get(Type.MapOf.VALUE).in(entry)));
        return seen;
    }

    /** A writer of this struct, array or map that tells its needs, and passes all else on. */
    ValueWriter around(ValueWriter out) {
        Class<?>[] interfaces = {ValueWriter.class};
        return (ValueWriter) Proxy.newProxyInstance(
                ValueWriter.class.getClassLoader(), interfaces, (self, method, arguments) -> {
                    try {
                        return switch (method.getName()) {
                            case "need" -> part((int) arguments[0]).need;
                            case "child" -> part((int) arguments[0]).around(out.child((int) arguments[0]));
                            case "writeChecked" -> {
                                part((int) arguments[0]).writeAnything(out, (int) arguments[0]);
                                yield null;
                            }
                            default -> method.invoke(out, arguments);
                        };
                    } catch (InvocationTargetException e) {
                        throw e.getTargetException();
                    }
                });
    }

    private Selected part(int position) {
        return parts.get(field.type() instanceof Type.Struct ? position : 0);
    }

    private void writeAnything(ValueWriter out, int position) {
        if (need == Need.VALUE) {
            throw new IllegalStateException("the parser only checked " + field + ", whose value is needed");
        }
        switch (field.type().kind()) {
            case BOOLEAN -> out.writeBoolean(position, false);
            case FLOAT -> out.writeFloat(position, 0);
            case DOUBLE -> out.writeDouble(position, 0);
            case DECIMAL -> out.writeUnscaled(position, 0);
            case STRING -> out.writeString(position, "");
            case BINARY -> out.writeBytes(position, new byte[0], 0, 0);
            default -> out.writeLong(position, 0);
        }
    }
}
