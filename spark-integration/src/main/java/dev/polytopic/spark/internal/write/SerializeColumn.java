package dev.polytopic.spark.internal.write;

import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.spark.errors.BadDataException;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.catalyst.Operation;
import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.BadMessageException;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * Serializes one column with one format.
 *
 * @param format the format
 * @param column the column's name, for errors, and as the field's name if the format wants a struct of it
 */
public record SerializeColumn(Format format, String column) implements Operation {
    private static final String SENDS_HEADERS =
            "this format sends headers, which one column cannot hold; use the writer";

    @Override
    public Evaluator bind(DataType input, ZoneId zone) {
        Problems problems = new Problems();
        Problems here = problems.at(column);
        TopicBinder binder = new TopicBinder(Map.of(), zone);
        Optional<Feed> feed = here.attempt(() -> {
            Selection selection = new Selection.Leaf(Selection.Route.ROW, 0, TypeMapping.fromSpark(input));
            BoundFormat bound =
                    binder.bind(format, null, column.equalsIgnoreCase("key") ? Side.KEY : Side.VALUE, selection.type());
            return Feed.of(selection, column, bound, binder, here);
        });
        // Check before prepare(), which would register a schema for a call that we then refuse.
        if (FramingOptions.putsIdInHeader(format.options())) {
            here.add(SENDS_HEADERS + ", or put the schema's id in the prefix");
        }
        problems.throwIfAny();
        feed.orElseThrow().format().prepare();
        if (!feed.orElseThrow().format().headers().isEmpty()) {
            throw new ValidationException(column + ": " + SENDS_HEADERS);
        }
        return new Bound(feed.orElseThrow(), column);
    }

    private record Bound(Feed feed, String column) implements Evaluator {
        @Override
        public DataType resultType() {
            return DataTypes.BinaryType;
        }

        @Override
        public Task newTask() {
            Function<InternalRow, byte @Nullable []> serializer = feed.newTask();
            GenericInternalRow row = new GenericInternalRow(1);
            return value -> {
                row.update(0, value);
                try {
                    return serializer.apply(row);
                } catch (BadMessageException bad) {
                    throw new BadDataException(column, bad);
                }
            };
        }
    }
}
