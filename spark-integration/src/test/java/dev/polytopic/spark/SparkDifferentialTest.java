package dev.polytopic.spark;

import static dev.polytopic.spark.PolytopicFunctions.parseColumn;
import static dev.polytopic.spark.PolytopicFunctions.serializeColumn;
import static dev.polytopic.spark.TestSpark.SPARK;
import static org.apache.spark.sql.functions.call_function;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.Feature;
import dev.polytopic.contract.Generators;
import dev.polytopic.contract.Seeded;
import dev.polytopic.format.Format;
import dev.polytopic.spark.internal.row.SparkValues;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;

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
    /** By default Spark writes no microseconds. */
    private static final Map<String, String> MICROS = Map.of(
            "timestampFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", "timestampNTZFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSS");
    /** Without java.sql's hybrid calendar. */
    private static final SparkSession SESSION = SPARK.newSession();

    static {
        SESSION.conf().set("spark.sql.datetime.java8API.enabled", true);
    }

    @Test
    void jsonAgrees() {
        assertAgreement("json", RECORDS, Map.of("ignoreNullFields", "false"));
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
                        .without(
                                Feature.NULL_ELEMENTS,
                                Feature.EMPTY_COLLECTIONS,
                                Feature.SURROUNDING_BLANKS,
                                Feature.EMPTY_STRINGS,
                                Feature.STRUCTS_OF_NULLS),
                Map.of("rowTag", "ROW"));
    }

    private static void assertAgreement(String codec, Capabilities capabilities, Map<String, String> dialect) {
        Map<String, String> options = new HashMap<>(MICROS);
        options.putAll(dialect);
        List<Row> results = new ArrayList<>();
        for (Type type : Seeded.sample(Generators.types(capabilities), TYPES)) {
            StructType schema = (StructType) TypeMapping.toSpark(type);
            Format format = Format.of(codec).withSchema(schema.toDDL());
            List<Row> rows = Seeded.sample(Generators.values(type, capabilities), ROWS).stream()
                    .map(value -> RowFactory.create(SparkValues.of(type, value)))
                    .toList();
            UnaryOperator<Column> sparkReads =
                    text -> call_function("from_" + codec, text, lit(schema.toDDL()), mapOf(dialect))
                            .cast("string");
            Column ours = serializeColumn(col("v"), format).cast("string");
            Column theirs = call_function("to_" + codec, col("v"), mapOf(options));
            results.addAll(SESSION.createDataFrame(rows, new StructType().add("v", schema))
                    .select(
                            col("v").cast("string").as("value"),
                            ours.as("ours"),
                            theirs.as("theirs"),
                            sparkReads.apply(ours).as("sparkReadsOurs"),
                            sparkReads.apply(theirs).as("sparkReadsTheirs"),
                            parseColumn(theirs, format).cast("string").as("weReadTheirs"))
                    .collectAsList());
        }

        // Spark writes no CSV for a record of one null.
        assertThat(results)
                .filteredOn(row -> row.getAs("theirs") != null)
                .hasSizeGreaterThan(TYPES * ROWS * 9 / 10)
                .allMatch(row -> isValue(row, "weReadTheirs"));
        // Spark does not read all that it writes itself, such as an empty string in CSV or the least INT in XML.
        assertThat(results)
                .filteredOn(row -> isValue(row, "sparkReadsTheirs"))
                .hasSizeGreaterThan(TYPES * ROWS * 3 / 4)
                .allMatch(row -> isValue(row, "sparkReadsOurs"));
    }

    private static boolean isValue(Row row, String column) {
        return row.getString(0).equals(row.getAs(column));
    }

    private static Column mapOf(Map<String, String> options) {
        return functions.map(options.entrySet().stream()
                .flatMap(option -> Stream.of(option.getKey(), option.getValue()))
                .map(functions::lit)
                .toArray(Column[]::new));
    }
}
