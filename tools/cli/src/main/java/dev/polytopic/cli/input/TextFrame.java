package dev.polytopic.cli.input;

import static org.apache.spark.sql.functions.col;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.spark.PolytopicFunctions;
import dev.polytopic.spark.internal.write.Envelope;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Makes the rows of text files a frame for the writer. */
final class TextFrame {
    private static final StructType FLAT = new StructType()
            .add("views", DataTypes.StringType)
            .add("topic", DataTypes.StringType)
            .add("origin", DataTypes.StringType)
            .add("original", DataTypes.StringType)
            .add("fault", DataTypes.createArrayType(DataTypes.StringType));

    // The topics' own formats set the limits.
    private static final Format VIEWS = Format.of("json")
            .withOption(CodecContext.MAX_MESSAGE_BYTES.name(), String.valueOf(Integer.MAX_VALUE))
            .withOption(CodecContext.MAX_DEPTH.name(), "1000");

    private final SparkSession spark;
    private final JavaRDD<InputRow> rows;
    private final Router router;

    TextFrame(SparkSession spark, JavaRDD<InputRow> rows, Router router) {
        this.spark = spark;
        this.rows = rows;
        this.router = router;
    }

    /** The rows for the writer, each in the shape of its own topic's slots. */
    Dataset<Row> shapedBy(List<Slot> roots, boolean keepsOriginals) {
        Router routes = router;
        Slot[] slots = roots.toArray(Slot[]::new);
        Type views = new Type.Struct(IntStream.range(0, slots.length)
                .mapToObj(place -> Type.Field.optional(viewName(place), slots[place].type()))
                .toList());
        // By way of JSON, since a Row with a map in it needs Scala's collections, which differ between Sparks.
        return spark.createDataFrame(rows.map(row -> flatten(row, routes, slots, keepsOriginals)), FLAT)
                .select(Envelope.columns(
                        PolytopicFunctions.parseColumn(col("views"), VIEWS.withSchema(SchemaSource.of(views))),
                        col("topic"),
                        col("origin"),
                        col("original"),
                        col("fault")));
    }

    private static Row flatten(InputRow row, Router router, Slot[] roots, boolean keepsOriginal) {
        String topic = router.topicOf(row);
        int place = router.placeOf(topic);
        String views = null;
        String[] fault = null;
        try {
            views = place < 0 ? null : Json.text(Map.of(viewName(place), Shaping.of(row, roots[place])));
        } catch (BadMessageException unfit) {
            fault = Envelope.describe(unfit);
        }
        return RowFactory.create(
                views, topic, row.file().at(row.line()), keepsOriginal ? Json.text(row.fields()) : null, fault);
    }

    private static String viewName(int place) {
        return "t" + place;
    }
}
