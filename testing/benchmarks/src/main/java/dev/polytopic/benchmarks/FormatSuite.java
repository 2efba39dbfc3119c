package dev.polytopic.benchmarks;

import static dev.polytopic.spark.PolytopicFunctions.parseColumn;
import static dev.polytopic.spark.PolytopicFunctions.serializeColumn;
import static org.apache.spark.sql.functions.col;

import dev.polytopic.format.Format;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Races {@code parseColumn} and {@code serializeColumn} against Spark's {@code from_} and {@code to_} functions. */
record FormatSuite(SparkSession spark, Race race) {
    private static final int CHECKED_MESSAGES = 500;

    /** How many times Spark's speed was reached. */
    record Result(Shape shape, Encoding encoding, Sample parse, Sample serialize) {}

    List<Summary> run(List<Shape> shapes, List<Encoding> encodings) {
        Table.start(
                "Formats, in ns a message",
                "Record",
                "Format",
                "Bytes",
                "Spark's parse",
                "Ours",
                "Times faster",
                "Spark's serialize",
                "Ours",
                "Times faster");
        List<Result> results = new ArrayList<>();
        for (Shape named : shapes) {
            Map<Shape, Dataset<Row>> records = new EnumMap<>(Shape.class);
            for (Encoding encoding : encodings) {
                encoding.fitted(named)
                        .ifPresent(shape -> results.add(
                                measure(named, shape, encoding, records.computeIfAbsent(shape, this::valuesOf))));
            }
            Frames.release(spark);
        }
        List<Summary> summaries = Summary.of(results);
        Summary.print(summaries);
        return summaries;
    }

    private Dataset<Row> valuesOf(Shape shape) {
        return Frames.materialized(
                Frames.records(spark, shape, shape.messages(), 1).select("value"));
    }

    private Result measure(Shape named, Shape shape, Encoding encoding, Dataset<Row> values) {
        Format format = encoding.format(shape);
        Column value = col("value");
        Column message = col("message");
        int count = shape.messages();
        Column theirs = encoding.sparkSerialize(value, shape);
        Column ours = serializeColumn(value, format);

        Dataset<Row> some = values.limit(CHECKED_MESSAGES);
        Frames.requireSame(
                "parsing " + format, some, shape.comparable(parseColumn(theirs, format)), shape.comparable(value));
        Frames.requireSame(
                "serializing " + format,
                some,
                shape.comparable(encoding.sparkParse(ours, shape)),
                shape.comparable(value));

        List<Sample> serialize = race(values, count, theirs, ours);
        Dataset<Row> messages = Frames.materialized(values.select(ours.as("message")));
        List<Sample> parse = race(messages, count, encoding.sparkParse(message, shape), parseColumn(message, format));

        Result result = new Result(
                named,
                encoding,
                parse.get(0).over(parse.get(1)),
                serialize.get(0).over(serialize.get(1)));
        Table.row(
                named.label(),
                encoding.label(),
                Math.round(messages.selectExpr("avg(length(message))").first().getDouble(0)),
                parse.get(0).whole(),
                parse.get(1).whole(),
                result.parse().withSpread(),
                serialize.get(0).whole(),
                serialize.get(1).whole(),
                result.serialize().withSpread());
        return result;
    }

    private List<Sample> race(Dataset<Row> rows, int count, Column theirs, Column ours) {
        return QueryRace.run(race, count, List.of(rows.select(theirs), rows.select(ours)));
    }
}
