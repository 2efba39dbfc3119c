package dev.polytopic.internal.convert;

import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Field;
import dev.polytopic.type.Type.Kind;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.ValueReader;
import dev.polytopic.value.internal.NumberFit;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Decides from the types alone whether columns fit a schema, and builds the reader that converts them. */
public final class Conversion {
    private Conversion() {}

    /**
     * A reader of the target type over readers of the source type, both with the value at position 0. Each task has its
     * own. The types must have passed {@link #check}.
     */
    public static UnaryOperator<ValueReader> between(Type source, Type target, TextRules rules) {
        if (fitsAsItIs(source, target)) {
            return UnaryOperator.identity();
        }
        return new ConvertedReader(new Type.ArrayOf(source, true), new Type.ArrayOf(target, true), rules, false)::over;
    }

    /** Reports every field where the source cannot be converted to the target. */
    public static void check(Type source, Type target, Problems problems) {
        check("", source, target, problems);
    }

    /** Reports the columns and target fields that do not match one to one. */
    public static void checkNames(List<String> columns, Type target, Problems problems) {
        if (target instanceof Type.Struct struct) {
            List<Field> fields = columns.stream()
                    .map(name -> Field.optional(name, Type.Simple.STRING))
                    .toList();
            checkFields("", new Type.Struct(fields), columns, struct, problems);
        } else if (columns.size() != 1) {
            problems.add("the format holds one " + target.kind()
                    + ", so it needs exactly one column in valueFieldsNames; found "
                    + (columns.isEmpty() ? "none" : columns.size() + ": " + String.join(", ", columns)));
        }
    }

    /**
     * Like {@link #check}, for columns that were picked by the target's names from a larger frame. A missing field is
     * reported with all of that frame's columns, among which its misspelling may be.
     */
    public static void checkPicked(Type.Struct picked, List<String> frame, Type.Struct target, Problems problems) {
        checkStruct("", picked, frame, target, problems);
    }

    private static void check(String path, Type source, Type target, Problems problems) {
        if (source instanceof Type.Struct from && target instanceof Type.Struct to) {
            checkStruct(path.isEmpty() ? "" : path + ".", from, from.names(), to, problems);
        } else if (source instanceof Type.ArrayOf from && target instanceof Type.ArrayOf to) {
            check(path + "[]", from.element(), to.element(), problems);
        } else if (source instanceof Type.MapOf from && target instanceof Type.MapOf to) {
            check(path + "[key]", from.key(), to.key(), problems);
            check(path + "[]", from.value(), to.value(), problems);
        } else if (!converts(source, target)) {
            problems.add((path.isEmpty() ? "" : path + ": ") + "a column of type " + source + " cannot be written as "
                    + target);
        }
    }

    private static void checkStruct(
            String prefix, Type.Struct source, List<String> known, Type.Struct target, Problems problems) {
        checkFields(prefix, source, known, target, problems);
        for (Field field : target.fields()) {
            source.positionsOf(field.name()).stream()
                    .limit(1)
                    .forEach(position ->
                            check(prefix + field.name(), source.field(position).type(), field.type(), problems));
        }
    }

    private static void checkFields(
            String prefix, Type.Struct source, List<String> known, Type.Struct target, Problems problems) {
        Set<Integer> used = new HashSet<>();
        for (Field field : target.fields()) {
            List<Integer> positions = source.positionsOf(field.name());
            if (positions.isEmpty()) {
                problems.add("no column feeds the schema's field " + prefix + field.name()
                        + NameSuggestions.advice(field.name(), known));
            } else if (positions.size() > 1) {
                problems.add(positions.size() + " columns collide in the field " + prefix + field.name()
                        + "; rename one with `path as name`");
            } else if (used.contains(positions.get(0))) {
                problems.add(
                        "the column " + prefix + field.name() + " is ambiguous: it matches two fields of the schema");
            }
            used.addAll(positions);
        }
        for (int position = 0; position < source.fields().size(); position++) {
            String name = source.field(position).name();
            if (!used.contains(position)) {
                problems.add("the schema has no field for the column " + prefix + name
                        + NameSuggestions.advice(name, target.names()));
            }
        }
    }

    private static boolean converts(Type source, Type target) {
        if (source instanceof Type.Container || target instanceof Type.Container) {
            return false;
        }
        Kind from = source.kind();
        Kind to = target.kind();
        boolean toTimestamp = to == Kind.TIMESTAMP || to == Kind.TIMESTAMP_NTZ;
        return from == to
                || from == Kind.STRING
                || to == Kind.STRING
                || (from.isNumber() && to.isNumber())
                || (from.isInteger() && (to == Kind.BOOLEAN || toTimestamp))
                || (from == Kind.DATE && toTimestamp)
                || (from == Kind.TIMESTAMP_NTZ && (to == Kind.DATE || toTimestamp));
    }

    /** Whether a reader of the source is already a reader of the target. */
    static boolean fitsAsItIs(Type source, Type target) {
        if (source instanceof Type.Struct from && target instanceof Type.Struct to) {
            return from.names().equals(to.names())
                    && IntStream.range(0, to.fields().size()).allMatch(i -> fitsAsItIs(from.field(i), to.field(i)));
        }
        if (source instanceof Type.Container from && target instanceof Type.Container to) {
            return from.kind() == to.kind() && fitsAsItIs(from.field(0), to.field(0));
        }
        return source.equals(target)
                || (source.kind().isInteger()
                        && target.kind().isInteger()
                        && NumberFit.bits(source) <= NumberFit.bits(target));
    }

    private static boolean fitsAsItIs(Field source, Field target) {
        return (target.nullable() || !source.nullable()) && fitsAsItIs(source.type(), target.type());
    }
}
