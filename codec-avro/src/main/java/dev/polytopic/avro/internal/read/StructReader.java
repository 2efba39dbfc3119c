package dev.polytopic.avro.internal.read;

import dev.polytopic.avro.internal.schema.TypedSchema;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Need;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;
import java.util.List;
import java.util.stream.Stream;

/** Reads a record's fields in the writer's order, and then fills in the defaults of those that it lacks. */
final class StructReader implements PartReader {
    private final Step[] steps;

    /**
     * One field, and its position in the struct.
     *
     * @param skipper skips the field where nothing of it is needed
     */
    record Step(String name, PartReader reader, PartReader skipper, int position) {
        PartReader readerFor(ValueWriter struct) {
            return position == TypedSchema.ABSENT || struct.need(position) != Need.NOTHING ? reader : skipper;
        }

        Grammar.Field<AvroInput> grammar() {
            Grammar<AvroInput> value = reader.grammar();
            return new Grammar.Field<>(
                    position, value, position == TypedSchema.ABSENT || skipper == reader ? value : skipper.grammar());
        }
    }

    StructReader(List<Step> steps) {
        this.steps = steps.toArray(Step[]::new);
    }

    @Override
    public void read(AvroInput in, ValueWriter out, int position) {
        ValueWriter struct = out.child(position);
        for (Step step : steps) {
            try {
                UnionReader.choose(step.readerFor(struct), in).read(in, struct, step.position());
            } catch (BadMessageException bad) {
                throw bad.inField(step.name());
            }
        }
    }

    @Override
    public Grammar<AvroInput> grammar() {
        return new Grammar.Struct<>(Stream.of(steps).map(Step::grammar).toList());
    }
}
