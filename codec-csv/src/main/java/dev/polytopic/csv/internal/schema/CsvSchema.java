package dev.polytopic.csv.internal.schema;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Records;
import dev.polytopic.codec.internal.OptionPaths;
import dev.polytopic.csv.internal.CsvOptions;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.schema.MessageSchema;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** A type that CSV can hold, and the columns of its records. */
public record CsvSchema(Type type, Type.Struct columns) {
    public static CsvSchema of(CodecContext context) {
        Type type = MessageSchema.ofType(context).type();
        Function<List<String>, Optional<String>> retyped = OptionPaths.givenByField(context, TokenOptions.TYPE);
        Type row = type instanceof Type.ArrayOf array ? array.element() : type;
        if (!(row instanceof Type.Struct columns) || columns.fields().isEmpty()) {
            throw new ValidationException("csv needs a list of columns, such as `id INT, note STRING`, or an"
                    + " ARRAY<STRUCT<...>> for many records a message; found " + type);
        }
        if (type instanceof Type.ArrayOf && context.option(CodecContext.RECORDS) == Records.MANY) {
            context.problem("with records: many, the schema is that of one record; take the ARRAY off it");
        }
        Set<String> names = new HashSet<>();
        for (Type.Field column : columns.fields()) {
            if (column.type() instanceof Type.Container
                    && retyped.apply(List.of(column.name())).isEmpty()) {
                context.problem("csv cannot hold the " + column.type().kind() + " in the field " + column.quotedName()
                        + "; flatten it, or use a format that nests, such as json. If the field holds JSON text,"
                        + " declare it STRING and give its type in the option type." + column.quotedName());
            }
            if (!names.add(column.name()) && context.option(CsvOptions.HEADER)) {
                context.problem("a header cannot tell apart the two fields named " + column.quotedName());
            }
        }
        return new CsvSchema(type, columns);
    }

    public boolean hasManyRecords() {
        return type instanceof Type.ArrayOf;
    }

    public int width() {
        return columns.fields().size();
    }
}
