package dev.polytopic.json.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.polytopic.text.ScalarPrinter;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueReader;
import java.util.function.Predicate;

/** Compiles a type into a tree of writers. */
final class JsonWriters {
    private static final byte[] NULL = "null".getBytes(US_ASCII);

    private final TextRules rules;
    private final Predicate<Type.Field> keepsNull;
    private final boolean finiteOnly;
    private final int maxDepth;

    private JsonWriters(TextRules rules, Predicate<Type.Field> keepsNull, boolean finiteOnly, int maxDepth) {
        this.rules = rules.withPlainNumbers();
        this.keepsNull = keepsNull;
        this.finiteOnly = finiteOnly;
        this.maxDepth = maxDepth;
    }

    static JsonWriter of(Type type, JsonOptions options) {
        return new JsonWriters(options.rules(), field -> !options.ignoreNullFields(), false, options.maxDepth())
                .compile(type, 0);
    }

    /** A writer whose output has the JSON types and the required properties that a JSON Schema asks for. */
    static JsonWriter conforming(JsonSchema schema, JsonOptions options) {
        Predicate<Type.Field> keepsNull =
                field -> !options.ignoreNullFields() || schema.keptNulls().contains(field);
        return new JsonWriters(options.rules(), keepsNull, true, options.maxDepth()).compile(schema.type(), 0);
    }

    /** A writer that no option affects. */
    static JsonWriter canonical(Type type) {
        return new JsonWriters(TextRules.DEFAULT, field -> false, false, Integer.MAX_VALUE).compile(type, 0);
    }

    private JsonWriter compile(Type type, int enclosing) {
        if (!(type instanceof Type.Container)) {
            return scalar(type);
        }
        if (enclosing >= maxDepth) {
            return (in, position, out) -> {
                throw JsonFaults.tooDeep(maxDepth);
            };
        }
        if (type instanceof Type.Struct struct) {
            return struct(struct, enclosing + 1);
        }
        if (type instanceof Type.MapOf map) {
            return map.key() instanceof Type.Container ? pairs(map, enclosing + 1) : object(map, enclosing + 1);
        }
        return array(orNull(compile(((Type.ArrayOf) type).element(), enclosing + 1)));
    }

    private JsonWriter scalar(Type type) {
        ScalarPrinter printer = rules.printer(type);
        JsonWriter quoted = (in, position, out) -> JsonStrings.quote(printer.print(in, position), out);
        return switch (type.kind()) {
            case STRING -> (in, position, out) -> JsonStrings.quote(in.readUtf8(position), out);
            case BOOLEAN -> printer::print;
            case FLOAT, DOUBLE ->
                (in, position, out) -> {
                    double value = type == Type.Simple.FLOAT ? in.readFloat(position) : in.readDouble(position);
                    if (Double.isFinite(value)) {
                        printer.print(in, position, out);
                    } else if (finiteOnly) {
                        throw new BadMessageException(Kind.VALUE, "a JSON Schema number", Double.toString(value))
                                .withHint("replace it with null");
                    } else {
                        quoted.write(in, position, out);
                    }
                };
            default -> printer.printsNumbers() ? printer::print : quoted;
        };
    }

    private JsonWriter struct(Type.Struct type, int depth) {
        int count = type.fields().size();
        JsonWriter[] writers = new JsonWriter[count];
        Label[] labels = new Label[count];
        boolean[] writesNull = new boolean[count];
        for (int field = 0; field < count; field++) {
            writers[field] = compile(type.field(field).type(), depth);
            writesNull[field] = keepsNull.test(type.field(field));
            labels[field] = new Label(Utf8.encode(type.field(field).name()));
        }
        return (in, position, out) -> {
            ValueReader fields = in.child(position);
            out.write('{');
            int start = out.size();
            for (int field = 0; field < count; field++) {
                try {
                    boolean isNull = fields.isNull(field);
                    if (isNull && !writesNull[field]) {
                        continue;
                    }
                    if (out.size() > start) {
                        out.write(',');
                    }
                    labels[field].writeTo(out);
                    if (isNull) {
                        out.write(NULL);
                    } else {
                        writers[field].write(fields, field, out);
                    }
                } catch (BadMessageException bad) {
                    throw bad.inField(type.field(field).name());
                }
            }
            out.write('}');
        };
    }

    private static JsonWriter array(JsonWriter element) {
        return (in, position, out) -> {
            ValueReader elements = in.child(position);
            out.write('[');
            for (int index = 0, size = elements.size(); index < size; index++) {
                if (index > 0) {
                    out.write(',');
                }
                try {
                    element.write(elements, index, out);
                } catch (BadMessageException bad) {
                    throw bad.atIndex(index);
                }
            }
            out.write(']');
        };
    }

    private JsonWriter object(Type.MapOf type, int depth) {
        ScalarPrinter keyPrinter = rules.printer(type.key());
        JsonWriter value = orNull(compile(type.value(), depth));
        KeySet keys = new KeySet();
        return (in, position, out) -> {
            ValueReader entries = in.child(position);
            keys.clear();
            out.write('{');
            for (int index = 0, size = entries.size(); index < size; index++) {
                if (index > 0) {
                    out.write(',');
                }
                try {
                    ValueReader entry = entries.child(index);
                    writeKey(keyPrinter.print(entry, Type.MapOf.KEY), keys, out);
                    value.write(entry, Type.MapOf.VALUE, out);
                } catch (BadMessageException bad) {
                    throw bad.atIndex(index);
                }
            }
            out.write('}');
        };
    }

    private static void writeKey(Slice key, KeySet earlier, OutputBuffer out) {
        if (key.length() > JacksonTokens.MAX_NAME_BYTES) {
            throw new BadMessageException(
                    Kind.LIMIT, "a key of at most " + JacksonTokens.MAX_NAME_BYTES + " bytes", key.length() + " bytes");
        }
        if (!earlier.add(key)) {
            throw new BadMessageException(
                    Kind.VALUE, "each key once", BadMessageException.quote(key.toString()) + " twice");
        }
        JsonStrings.quote(key, out);
        out.write(':');
    }

    /** A struct, array or map cannot be a name, so such a map is an array of {@code [key, value]} pairs. */
    private JsonWriter pairs(Type.MapOf type, int depth) {
        JsonWriter key = compile(type.key(), depth + 1);
        JsonWriter value = orNull(compile(type.value(), depth + 1));
        return array((entries, index, out) -> {
            ValueReader entry = entries.child(index);
            out.write('[');
            key.write(entry, Type.MapOf.KEY, out);
            out.write(',');
            value.write(entry, Type.MapOf.VALUE, out);
            out.write(']');
        });
    }

    private static JsonWriter orNull(JsonWriter writer) {
        return (in, position, out) -> {
            if (in.isNull(position)) {
                out.write(NULL);
            } else {
                writer.write(in, position, out);
            }
        };
    }
}
