package dev.polytopic.cli;

import dev.polytopic.spark.PolytopicFunctions;
import dev.polytopic.spark.TopicRecords;
import dev.polytopic.spark.internal.catalyst.Catalyst;
import dev.polytopic.value.BadMessageException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** Prints a line of JSON a message. */
record JsonLinesOutput(Console console, BadRows badRows) implements ReadOutput {
    private static final int LINES_PER_WRITE = 1000;
    private static final byte[] LINE_END = {'\n'};
    private static final List<String> FIRST = List.of("topic", "partition", "offset", "key", "value");

    /** Each row of a table as JSON, with nothing rounded and no null left out. */
    static Dataset<byte[]> toJson(Dataset<Row> table) {
        Column row = functions.struct(
                Stream.of(table.columns()).map(Catalyst::columnNamed).toArray(Column[]::new));
        return table.select(PolytopicFunctions.serializeColumn(row, JsonValues.JSON))
                .as(Encoders.BINARY());
    }

    @Override
    public Delivery take(TopicRecords records, Position position) {
        records.foreachTopic((topic, table) -> print(table));
        // Messages of topics outside the model are in no topic's table.
        badRows.of(records)
                .ifPresent(errors -> print(errors.filter(
                                badRows.column().getField("kind").equalTo(BadMessageException.Kind.TOPIC.toString()))
                        .withColumn("key", functions.lit(null))
                        .withColumn("value", functions.lit(null))));
        return Delivery.DONE;
    }

    private void print(Dataset<Row> table) {
        Stream<String> rest = Stream.of(table.columns())
                .filter(name -> !FIRST.contains(name) && !name.equals("timestamp") && !name.equals("timestampType"));
        Column[] columns =
                Stream.concat(FIRST.stream(), rest).map(Catalyst::columnNamed).toArray(Column[]::new);
        List<byte[]> parts = new ArrayList<>();
        for (Iterator<byte[]> lines = toJson(table.select(columns)).toLocalIterator(); lines.hasNext(); ) {
            parts.add(lines.next());
            parts.add(LINE_END);
            if (parts.size() == 2 * LINES_PER_WRITE || !lines.hasNext()) {
                console.write(parts.toArray(byte[][]::new));
                parts.clear();
            }
        }
    }
}
