package dev.polytopic.token.internal.write;

import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.schema.MessageSchema;
import dev.polytopic.value.ValueReader;

/** Writes the values of one field of a type. Each task has its own. */
@FunctionalInterface
public interface TypeWriter {
    /** Compiles a schema into a tree of writers. */
    static TypeWriter of(MessageSchema schema, TokenOptions options, TokenOutput out) {
        WriteSource root = new WriteSource(schema.root(), options.rules(), 0, options, out);
        TypeWriter writer = root.newWriter();
        return schema.rescuedColumn()
                .<TypeWriter>map(name -> new RescuedDataWriter(
                        writer, name, schema.root().parts().size()))
                .orElse(writer);
    }

    /** Writes a value that is not null. */
    void write(ValueReader in, int position);

    /** Writes a value that is not null, and puts back what was rescued from within it, which is a {@link JsonTree}. */
    default void write(ValueReader in, int position, Object rescued) {
        throw RescuedDataWriter.misplaced();
    }
}
