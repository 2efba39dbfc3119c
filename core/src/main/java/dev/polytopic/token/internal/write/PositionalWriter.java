package dev.polytopic.token.internal.write;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueReader;
import java.util.Arrays;
import java.util.Map;

/** Writes a STRUCT as an array of all its fields' values, under {@code structsAsArrays}. */
final class PositionalWriter implements TypeWriter {
    private final WriteSource source;
    private final Type.Struct type;
    private final TypeWriter[] writers;

    PositionalWriter(WriteSource source) {
        this.source = source;
        type = (Type.Struct) source.type();
        writers = new TypeWriter[type.fields().size()];
        Arrays.setAll(
                writers,
                field -> source.part(
                                source.schema().parts().get(field),
                                source.rules().inField(type.field(field).name()))
                        .newWriter());
    }

    @Override
    public void write(ValueReader in, int position) {
        write(in, position, Map.of());
    }

    /** What was rescued from past the last field is under its index. */
    @Override
    public void write(ValueReader in, int position, Object rescued) {
        if (!(rescued instanceof Map<?, ?> members)) {
            throw RescuedDataWriter.misplaced();
        }
        ValueReader fields = in.child(position);
        int size = writers.length
                + (members.isEmpty()
                        ? 0
                        : members.size()
                                - (int) type.names().stream()
                                        .filter(members::containsKey)
                                        .count());
        TokenOutput out = source.out();
        out.startArray(size);
        for (int index = 0; index < size; index++) {
            if (index > 0) {
                out.separate();
            }
            if (index < writers.length) {
                writeField(fields, index, members);
            } else {
                Object undeclared = members.get(Integer.toString(index));
                if (undeclared == null) {
                    throw RescuedDataWriter.misplaced();
                }
                source.writeTree(undeclared, 1);
            }
        }
        out.endArray();
    }

    private void writeField(ValueReader fields, int field, Map<?, ?> rescued) {
        String name = type.field(field).name();
        try {
            RescuedDataWriter.write(writers[field], fields, field, rescued.get(name), source.out());
        } catch (BadMessageException bad) {
            throw bad.inField(name);
        }
    }
}
