package dev.polytopic.benchmarks;

import static dev.polytopic.spark.PolytopicFunctions.parseColumn;
import static dev.polytopic.spark.PolytopicFunctions.serializeColumn;
import static org.apache.spark.sql.functions.col;

import dev.polytopic.format.Format;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Races {@code parseColumn} against Spark's {@code from_} functions, in queries that read a few fields of a wide event. */
record NarrowSuite(SparkSession spark, Race race) {
    private static final Shape SHAPE = Shape.EVENT;
    private static final int CHECKED_MESSAGES = 1_000;

    /** The fields stand well within the event, so that no parser can stop early. Half of the events pass the filter. */
    private enum Query {
        ONE_FIELD("one field"),
        FILTER("a filter and two fields");

        private final String label;

        Query(String label) {
            this.label = label;
        }

        Dataset<Row> on(Dataset<Row> messages, Column parsed) {
            Dataset<Row> events = messages.select(parsed.as("event"));
            return this == ONE_FIELD
                    ? events.select("event.field31")
                    : events.where("event.field18 > 500").select("event.field30", "event.field47");
        }
    }

    void run(List<Encoding> encodings) {
        Table.start(
                "Narrow reads of a 60-field event, in ns a message",
                "Format",
                "Query",
                "Spark's",
                "checkedFields=all",
                "Times faster",
                "checkedFields=selected",
                "Times faster");
        Dataset<Row> values = Frames.materialized(Frames.records(spark, SHAPE, SHAPE.messages(), 1));
        for (Encoding encoding : encodings) {
            Dataset<Row> messages = Frames.materialized(values.select(
                    serializeColumn(col("value"), encoding.format(SHAPE)).as("message")));
            for (Query query : Query.values()) {
                measure(encoding, query, messages, query.on(values.limit(CHECKED_MESSAGES), col("value")));
            }
        }
        Frames.release(spark);
    }

    private void measure(Encoding encoding, Query query, Dataset<Row> messages, Dataset<Row> expected) {
        Column message = col("message");
        Format format = encoding.format(SHAPE);
        List<Column> sides = List.of(
                encoding.sparkParse(message, SHAPE),
                parseColumn(message, format),
                parseColumn(message, format.withOption("checkedFields", "selected")));
        sides.forEach(side -> Frames.requireSame(
                query.label + " of " + side, query.on(messages.limit(CHECKED_MESSAGES), side), expected));
        List<Sample> times = QueryRace.run(
                race,
                SHAPE.messages(),
                sides.stream().map(side -> query.on(messages, side)).toList());
        Table.row(
                encoding.label(),
                query.label,
                times.get(0).whole(),
                times.get(1).whole(),
                times.get(0).over(times.get(1)).withSpread(),
                times.get(2).whole(),
                times.get(0).over(times.get(2)).withSpread());
    }
}
