package dev.polytopic.compatibility;

import static dev.polytopic.compatibility.PostgresColumn.ADDED;
import static dev.polytopic.compatibility.PostgresColumn.COMMON;
import static dev.polytopic.compatibility.PostgresColumn.INTERVAL;
import static dev.polytopic.compatibility.PostgresColumn.TOASTED;
import static dev.polytopic.compatibility.PostgresColumn.TOASTED_UNMARKED;
import static dev.polytopic.compatibility.PostgresColumn.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.SoftAssertions.assertSoftly;
import static org.awaitility.Awaitility.await;

import dev.polytopic.embedded.EmbeddedKafka;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares the views on real Debezium's events with PostgreSQL's own table. Debezium's embedded engine writes them
 * through Connect's JSON converter, with schemas on and off.
 */
@Tag("programs")
class ChangeDataIT {
    private static final List<PostgresColumn> WIDENED =
            Stream.concat(COMMON.stream(), Stream.of(ADDED)).toList();
    private static final List<PostgresColumn> NAME = COMMON.subList(0, 1);
    private static final Deque<AutoCloseable> STARTED = new ArrayDeque<>();

    @TempDir
    static Path folder;

    private static String servers;
    private static Postgres postgres;
    private static Debezium debezium;
    private static SparkSession spark;

    @BeforeAll
    static void captureSeededChanges() throws Exception {
        servers = started(EmbeddedKafka.start()).bootstrapServers();
        postgres = started(new Postgres(folder));
        Random random = new Random(14);
        postgres.execute(List.of(
                "CREATE TYPE mood AS ENUM ('glad', 'sad')",
                "CREATE TABLE customers (id bigint PRIMARY KEY, " + join(COMMON, PostgresColumn::definition) + ")"));
        postgres.execute(changes(random, COMMON, 20));
        debezium = started(
                new Debezium(postgres, servers, List.of("customers", "documents", "emptied", "endless"), folder));
        debezium.apply(changes(random, COMMON, 60));
        debezium.apply(List.of("ALTER TABLE customers ADD " + ADDED.definition()));
        debezium.apply(changes(random, WIDENED, 60));
        spark = started(SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", "false")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.log.level", "WARN")
                .config("spark.sql.session.timeZone", "UTC")
                .config("spark.sql.datetime.java8API.enabled", "true")
                .getOrCreate());
    }

    @AfterAll
    static void stop() throws Exception {
        for (AutoCloseable part : STARTED) {
            part.close();
        }
    }

    @Test
    void withSchemasLatestIsTheTable() {
        assertIsTable(view("latest", "customers", WIDENED).load(), table("customers", WIDENED));
        assertThat(view("changes", "customers", WIDENED)
                        .load()
                        .select("_op")
                        .as(Encoders.STRING())
                        .collectAsList())
                .containsOnly("insert", "update", "delete");
    }

    /** Without schemas, a time or an interval is only a count, and a numeric without a scale only a struct. */
    @Test
    void withoutSchemasLatestIsTheTable() {
        List<PostgresColumn> columns = WIDENED.stream()
                .filter(column -> !column.postgres().equals("numeric"))
                .map(column -> column.declared().equals(INTERVAL)
                        ? new PostgresColumn(column.name(), "", "BIGINT", "", column.query() + " * 1000000")
                        : column)
                .toList();

        assertIsTable(
                bareView("customers", columns)
                        .option("value.timestampUnit.after.coarse", "millis")
                        .load(),
                table("customers", columns));
    }

    @Test
    void unchangedToastValuesAreFoundOrRefused() throws Exception {
        List<PostgresColumn> all =
                Stream.concat(TOASTED.stream(), TOASTED_UNMARKED.stream()).toList();
        debezium.apply(List.of(
                "CREATE TABLE documents (id bigint PRIMARY KEY, edits int, " + join(all, PostgresColumn::definition)
                        + ")",
                "ALTER TABLE documents " + join(all, column -> "ALTER " + column.name() + " SET STORAGE EXTERNAL"),
                "INSERT INTO documents SELECT n, 0, " + join(all, PostgresColumn::typedValue)
                        + " FROM generate_series(1, 2) n",
                "UPDATE documents SET edits = 1",
                "UPDATE documents SET body = repeat('y', 9000) WHERE id = 2",
                "UPDATE documents SET edits = 2"));
        assertIsTable(view("latest", "documents", TOASTED).load(), table("documents", TOASTED));
        assertIsTable(bareView("documents", TOASTED).load(), table("documents", TOASTED));
        assertThatThrownBy(() -> view("changes", "documents", TOASTED).load().count())
                .hasMessageContaining("REPLICA IDENTITY");
        for (PostgresColumn column : TOASTED_UNMARKED) {
            assertThat(view("latest", "documents", List.of(column))
                            .option("mode", "PERMISSIVE")
                            .load()
                            .select("_error.path")
                            .as(Encoders.STRING())
                            .collectAsList())
                    .containsExactly("after." + column.name(), "after." + column.name());
        }

        debezium.apply(List.of("UPDATE documents SET id = 3 WHERE id = 2"));
        assertThatThrownBy(() -> view("latest", "documents", TOASTED).load().count())
                .hasMessageContaining("REPLICA IDENTITY");
        assertThatThrownBy(() ->
                        view("latest", "documents", TOASTED_UNMARKED).load().count())
                .hasMessageContaining("replicaIdentity");
        assertThat(view("changes", "documents", TOASTED_UNMARKED)
                        .option("mode", "PERMISSIVE")
                        .load()
                        .where("_key.id = 3")
                        .select("_error.kind")
                        .as(Encoders.STRING())
                        .collectAsList())
                .containsExactly("missing");

        debezium.apply(List.of(
                "ALTER TABLE documents REPLICA IDENTITY FULL",
                "UPDATE documents SET id = 4 WHERE id = 3",
                "UPDATE documents SET edits = 3"));
        assertIsTable(view("latest", "documents", all).load(), table("documents", all));
    }

    @Test
    void aTruncateEmptiesLatestAndStopsTheChanges() throws Exception {
        debezium.apply(List.of("CREATE TABLE emptied (id bigint PRIMARY KEY, name text)", """
                INSERT INTO emptied SELECT generate_series(1, 12), 'old';
                TRUNCATE emptied;
                INSERT INTO emptied SELECT generate_series(9, 16), 'new'"""));

        assertIsTable(view("latest", "emptied", NAME).load(), table("emptied", NAME));
        assertIsTable(bareView("emptied", NAME).load(), table("emptied", NAME));
        assertThatThrownBy(() -> view("changes", "emptied", NAME).load().count())
                .hasMessageContaining("a TRUNCATE");
    }

    @Test
    void infiniteTimestampsLieBeyondAllOthers() throws Exception {
        List<PostgresColumn> times = COMMON.stream()
                .filter(column -> column.postgres().matches("date|timestamp.*"))
                .toList();
        debezium.apply(
                List.of(
                        "CREATE TABLE endless (id bigint PRIMARY KEY, " + join(times, PostgresColumn::definition) + ")",
                        "INSERT INTO endless VALUES (1, 'infinity', 'infinity', 'infinity', 'infinity'), (2, '-infinity', '-infinity', '-infinity', '-infinity')"));

        for (DataFrameReader reader : List.of(view("latest", "endless", times), bareView("endless", times))) {
            assertThat(reader.load()
                            .selectExpr("id", "year(wall)", "year(coarse)", "year(seen)", "unix_date(born)")
                            .collectAsList())
                    .containsExactlyInAnyOrder(
                            RowFactory.create(1L, 294_247, 294_247, 294_247, 2_146_033_979),
                            RowFactory.create(2L, -290_308, -290_308, -290_308, -2_147_472_691));
        }
    }

    @Test
    void theExamplesModelReadsTheTable() {
        Dataset<Row> latest = spark.read()
                .format("polytopic")
                .option("kafka.bootstrap.servers", servers)
                .options(Map.of(
                        "model",
                        Mirror.EXAMPLE.resolve("topics.yaml").toString(),
                        "topic",
                        "customers",
                        "view",
                        "latest"))
                .load();

        assertIsTable(latest, table("customers", COMMON).selectExpr(latest.columns()));
    }

    /** The first run is killed among the changes from before the added column, which no model declares. */
    @Test
    void theExampleKeepsAnIcebergTableThroughAKill() throws Exception {
        Path checkpoint = example().checkpoint();
        Path log = folder.resolve("killed.log");
        Process killed = example()
                .command(20)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            await().atMost(Duration.ofMinutes(10))
                    .pollInterval(Duration.ofMillis(20))
                    .failFast(() -> assertThat(killed.isAlive())
                            .as(Files.readString(log))
                            .isTrue())
                    .until(() -> Files.exists(checkpoint.resolve("offsets/1")));
        } finally {
            List<ProcessHandle> children = killed.descendants().toList();
            killed.destroyForcibly().waitFor();
            children.forEach(ProcessHandle::destroyForcibly);
        }
        Run.of(example().command(1000), folder).succeeded();

        Dataset<Row> iceberg = spark.read().parquet(folder.resolve("exported").toString());
        assertIsTable(
                iceberg.selectExpr(Stream.concat(
                                Stream.of("id"),
                                WIDENED.stream()
                                        .map(column -> "CAST(%s%s AS %s) AS %1$s"
                                                .formatted(
                                                        column.name(),
                                                        column.declared().equals(INTERVAL)
                                                                ? " * INTERVAL '0.000001' SECOND"
                                                                : "",
                                                        column.declared())))
                        .toArray(String[]::new)),
                table("customers", WIDENED));
    }

    /** Runs the example, and then copies its table to where a Spark without Iceberg can read it. */
    private static Mirror example() {
        String model =
                "{topics: [{name: %s, key: {codec: json, schema: id BIGINT}, value: {codec: json, schema: '%s'}, table: {name: customers, view: latest}}]}"
                        .formatted(Debezium.topicOf("customers"), envelope(COMMON));
        return new Mirror(folder, servers, model, "spark.table('lake.customers').write.parquet('exported')");
    }

    /** Inserts, updates, deletes and changes of key, on few keys. Each value is null now and then. */
    private static List<String> changes(Random random, List<PostgresColumn> columns, int count) {
        return IntStream.range(0, count)
                .mapToObj(step -> {
                    int id = random.nextInt(30);
                    String values = join(
                            columns,
                            column -> random.nextInt(8) == 0 ? "NULL::" + column.postgres() : column.typedValue());
                    String names = join(columns, PostgresColumn::name);
                    String row = values + " FROM (SELECT " + random.nextInt(Integer.MAX_VALUE) + " AS n) seed";
                    return switch (random.nextInt(6)) {
                        case 0 -> "DELETE FROM customers WHERE id = " + id;
                        case 1 ->
                            "UPDATE customers SET id = %d WHERE id = %d"
                                    .formatted(100 + random.nextInt(Integer.MAX_VALUE - 100), id);
                        default ->
                            "INSERT INTO customers (id, %s) SELECT %d, %s ON CONFLICT (id) DO UPDATE SET (%1$s) = (%s)"
                                    .formatted(names, id, row, join(columns, column -> "excluded." + column.name()));
                    };
                })
                .toList();
    }

    private static String envelope(List<PostgresColumn> columns) {
        return "op STRING, before STRUCT<id: BIGINT>, source STRUCT<lsn: BIGINT>, after STRUCT<id: BIGINT, "
                + join(columns, column -> column.name() + ": " + column.declared()) + ">";
    }

    private static DataFrameReader view(String view, String table, List<PostgresColumn> columns) {
        return spark.read()
                .format("polytopic")
                .option("kafka.bootstrap.servers", servers)
                .options(Map.of("view", view, "topic", Debezium.topicOf(table)))
                .options(Map.of("key.codec", "json", "key.schema", "id BIGINT"))
                .options(Map.of("value.codec", "json", "value.schema", envelope(columns)));
    }

    private static DataFrameReader bareView(String table, List<PostgresColumn> columns) {
        return view("latest", table, columns)
                .option("topic", Debezium.bareTopicOf(table))
                .options(Map.of(
                        "value.dateUnit", "days", "value.decimalFormat", "base64", "value.timestampUnit", "micros"));
    }

    /** The table by Spark's own JDBC source. */
    private static Dataset<Row> table(String name, List<PostgresColumn> columns) {
        String selected = join(columns, column -> column.query().formatted(column.name()) + " AS " + column.name());
        return spark.read()
                .format("jdbc")
                .options(Map.of("url", postgres.url(), "query", "SELECT id, " + selected + " FROM " + name))
                .load()
                .selectExpr(Stream.concat(Stream.of("id"), columns.stream().map(PostgresColumn::fromJdbc))
                        .toArray(String[]::new));
    }

    private static void assertIsTable(Dataset<Row> actual, Dataset<Row> table) {
        assertThat(actual.schema().catalogString()).isEqualTo(table.schema().catalogString());
        List<Row> found = actual.collectAsList();
        List<Row> expected = table.collectAsList();
        assertThat(expected).isNotEmpty();
        assertSoftly(softly -> Stream.of(table.columns())
                .forEach(column ->
                        softly.assertThat(cells(found, column)).as(column).isEqualTo(cells(expected, column))));
    }

    /** A row compares bytes by their content. */
    private static List<Row> cells(List<Row> rows, String column) {
        return rows.stream()
                .sorted(Comparator.comparing(row -> row.getLong(0)))
                .map(row -> RowFactory.create(row.get(0), row.get(row.fieldIndex(column))))
                .toList();
    }

    private static <T extends AutoCloseable> T started(T part) {
        STARTED.push(part);
        return part;
    }
}
