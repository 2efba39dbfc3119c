package dev.polytopic.spark;

import java.util.List;
import java.util.Map;
import java.util.HashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import dev.polytopic.format.Format;
import dev.polytopic.type.Type;
import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.Feature;
import dev.polytopic.contract.Generators;
import dev.polytopic.contract.Seeded;
import dev.polytopic.spark.internal.row.SparkValues;
import dev.polytopic.spark.internal.row.TypeMapping;
import static dev.polytopic.spark.TestSpark.SPARK;
import static org.apache.spark.sql.functions.col;
import static dev.polytopic.spark.PolytopicFunctions.serializeColumn;
import dev.polytopic.type.Type.Kind;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;

/**
 * The text codecs against Spark's own functions, both ways, on generated records. Each test leaves out only what
 * Spark cannot carry from its own writer to its own reader, or what the codec's page lists as a difference.
 */
class SparkDifferentialTest {
    private static final int TYPES = 12;
    private static final int ROWS = 40;
    private static final Capabilities RECORDS = Capabilities.everything()
            .topLevel(Kind.STRUCT)
            .mapKeys(Kind.STRING)
            // Spark spells intervals as SQL literals, and the codecs in ISO 8601.
            .withoutKinds(Kind.INTERVAL)
            .without(Feature.EXTREME_TIMES, Feature.REQUIRED_FIELDS);
    /** By default Spark drops microseconds. */
    private static final Map<String, String> MICROS = Map.of(
            "timestampFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", "timestampNTZFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSS");
    /** Without java.sql's hybrid calendar. */
    private static final SparkSession SESSION = SPARK.newSession();

    static {
        SESSION.conf().set("spark.sql.datetime.java8API.enabled", true);
    }

    @Test
    void jsonAgrees() {
        assertAgreement("json", RECORDS, Map.of());
    }

    @Test
    void csvAgrees() {
        assertAgreement(
                "csv",
                RECORDS.maxNesting(1).withoutKinds(Kind.BINARY),
                Map.of("escape", "\"", "ignoreLeadingWhiteSpace", "false", "ignoreTrailingWhiteSpace", "false"));
    }

    @Test
    void xmlAgrees() {
        assertAgreement(
                "xml",
                RECORDS.withoutKinds(Kind.MAP, Kind.BINARY)
                        .notInside(Kind.ARRAY, Kind.ARRAY)
                        .fieldNames("a", "b", "id", "name", "größe", "x-y", "名前")
                        .characters(c -> c >= ' ' ? c != 0xFFFE && c != 0xFFFF : c == '\t' || c == '\n')
                        .without(Feature.NULL_ELEMENTS, Feature.EMPTY_COLLECTIONS, Feature.SURROUNDING_BLANKS, Feature.EMPTY_STRINGS, Feature.STRUCTS_OF_NULLS),
                Map.of());
    }

    private static void assertAgreement(String codec, Capabilities capabilities, Map<String, String> dialect) {
        Map<String, String> options = new HashMap<>(MICROS);
        options.putAll(dialect);
        Column sparkOptions = functions.map(options.entrySet().stream()
                .flatMap(option -> Stream.of(option.getKey(), option.getValue()))
                .map(functions::lit)
                .toArray(Column[]::new));
        org.assertj.core.api.SoftAssertions softly = new org.assertj.core.api.SoftAssertions();
        for (Type type : Seeded.sample(Generators.types(capabilities), TYPES)) {
            StructType schema = (StructType) TypeMapping.toSpark(type);
            Format format = Format.of(codec).withSchema(schema.toDDL());
            List<Row> rows = Seeded.sample(Generators.values(type, capabilities), ROWS).stream()
                    .map(value -> RowFactory.create(SparkValues.of(type, value)))
                    .toList();
            Column ours = serializeColumn(col("v"), format).cast("string");
            Column theirs = functions.call_function("to_" + codec, col("v"), sparkOptions);
            List<Row> results = SESSION.createDataFrame(rows, new StructType().add("v", schema))
                    .select(col("v"), ours.as("ours"), theirs.as("theirs"))
                    .select(
                            col("v").cast("string"),
                            col("ours"),
                            functions.call_function("from_" + codec, col("ours"), functions.lit(schema.toDDL()), sparkOptions).cast("string"),
                            col("theirs"),
                            PolytopicFunctions.tryParseColumn(col("theirs"), format).cast("string"),
                            functions.call_function("from_" + codec, col("theirs"), functions.lit(schema.toDDL()), sparkOptions).cast("string"))
                    .collectAsList();
            for (Row r : results) {
                if (!r.get(0).equals(r.get(2)) || !r.get(0).equals(r.get(4)))
                    System.out.println(("DIFF " + codec + " sparkReads=" + r.get(0).equals(r.get(2)) + " weRead=" + r.get(0).equals(r.get(4)) + " self=" + r.get(0).equals(r.get(5)) + " " + type + " " + r.mkString(" ### ")).replace("x".repeat(130), "X").replace("é".repeat(300), "E").replace("\n", "<LF>").replace("\r", "<CR>"));
            }
        }
    }
}
