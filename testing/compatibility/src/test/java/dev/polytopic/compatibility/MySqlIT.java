package dev.polytopic.compatibility;

import static dev.polytopic.compatibility.MySqlColumn.ADDED;
import static dev.polytopic.compatibility.MySqlColumn.ALL;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.polytopic.embedded.EmbeddedKafka;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Ingests real Debezium's events with no declared schema, and compares the tables with MySQL's. The Avro comes from
 * Apicurio 2.6.13's converter, framed for the embedded registry.
 */
@Tag("programs")
class MySqlIT {
    private static final List<MySqlColumn> WIDENED =
            Stream.concat(ALL.stream(), Stream.of(ADDED)).toList();
    private static final List<String> TABLES = List.of("json", "avro", "flat_json", "flat_avro");

    /** No topic declares a schema. The last goes by a column, and the others by their messages' keys. */
    private static final String MODEL = """
            registry: {url: "%s"}
            topics:
              - name: shop.public.customers
                key: {codec: json}
                value: {codec: json}
                table: {name: json, view: latest}
              - name: shop.public.customers.avro
                key: {codec: avro, framing: confluent}
                value: {codec: avro, framing: confluent}
                table: {name: avro, view: latest}
              - name: shop.public.customers.flat
                key: {codec: json}
                value: {codec: json, options: {envelope: debezium-flat}}
                table: {name: flat_json, view: latest}
              - name: shop.public.customers.flat.avro
                value: {codec: avro, framing: confluent, options: {envelope: debezium-flat, rowKey: id}}
                table: {name: flat_avro, view: latest}
            """;

    private static final String EXPORT = """
            import json
            spark.conf.set("spark.sql.session.timeZone", "UTC")
            given = json.load(open("expressions.json"))
            found = {"errors": [row.error for row in spark.table("lake._errors").collect()]}
            for name in given["tables"]:
                table = spark.table("lake." + name)
                rows = table.orderBy("id").selectExpr(*given["texts"]).collect()
                found[name] = {"types": dict(table.dtypes), "rows": [row.asDict() for row in rows]}
            json.dump(found, open("found.json", "w"))
            """;

    private final ObjectMapper json = new ObjectMapper();
    private final Random random = new Random(25);

    @TempDir
    Path folder;

    @Test
    void eachIngestedTableEqualsTheDatabasesInEveryType() throws Exception {
        try (EmbeddedKafka kafka = EmbeddedKafka.start();
                EmbeddedRegistry registry = EmbeddedRegistry.start();
                MySql mysql = new MySql(folder)) {
            String definitions = ALL.stream().map(MySqlColumn::definition).collect(joining(", "));
            mysql.execute(List.of("CREATE TABLE customers (id bigint PRIMARY KEY, " + definitions + ")"));
            mysql.execute(changes(ALL, 20));
            try (Debezium debezium =
                    new Debezium(mysql, kafka.bootstrapServers(), registry.url(), List.of("customers"), folder)) {
                debezium.apply(changes(ALL, 20));
                debezium.apply(List.of("ALTER TABLE customers ADD " + ADDED.definition()));
                debezium.apply(changes(WIDENED, 20));
            }

            JsonNode found = ingest(kafka.bootstrapServers(), MODEL.formatted(registry.url()));

            assertThat(found.get("errors")).isEmpty();
            Map<String, List<String>> expected = textsIn(mysql);
            assertSoftly(softly -> TABLES.forEach(table -> {
                JsonNode types = found.get(table).get("types");
                softly.assertThat(types.size())
                        .as("columns, with id and ingest's two")
                        .isEqualTo(WIDENED.size() + 3);
                for (MySqlColumn column : WIDENED) {
                    String name = table + "." + column.name();
                    softly.assertThat(types.path(column.name()).asText())
                            .as(name)
                            .matches(column.stored());
                    softly.assertThat(found.get(table).get("rows"))
                            .as(name)
                            .map(row -> row.get("id").asText() + " "
                                    + row.get(column.name()).textValue())
                            .containsExactlyElementsOf(expected.get(column.name()));
                }
            }));
        }
    }

    /** It takes two batches, so that the second updates and deletes stored rows. */
    private JsonNode ingest(String servers, String model) throws Exception {
        Stream<String> texts = WIDENED.stream()
                .map(column -> "CAST(%s AS STRING) AS %s"
                        .formatted(column.inSpark().replace("#", column.name()), column.name()));
        json.writeValue(
                folder.resolve("expressions.json").toFile(),
                Map.of(
                        "tables",
                        TABLES,
                        "texts",
                        Stream.concat(Stream.of("id"), texts).toList()));
        Run.of(new Mirror(folder, servers, model, EXPORT).command(150), folder).succeeded();
        return json.readTree(folder.resolve("found.json").toFile());
    }

    /** For each column, the id and the text of each row. */
    private static Map<String, List<String>> textsIn(MySql mysql) throws SQLException {
        Map<String, List<String>> texts = new HashMap<>();
        try (Connection connection = DriverManager.getConnection(mysql.url());
                Statement statement = connection.createStatement()) {
            for (MySqlColumn column : WIDENED) {
                List<String> cells = new ArrayList<>();
                try (ResultSet rows = statement.executeQuery("SELECT id, CAST(%s AS CHAR) FROM customers ORDER BY id"
                        .formatted(column.inMySql().replace("#", column.name())))) {
                    while (rows.next()) {
                        cells.add(rows.getLong(1) + " " + rows.getString(2));
                    }
                }
                assertThat(cells).as(column.name()).anyMatch(cell -> !cell.endsWith(" null"));
                texts.put(column.name(), cells);
            }
        }
        return texts;
    }

    /** Inserts, updates, deletes and changes of key, on few keys. Each value is null now and then. */
    private List<String> changes(List<MySqlColumn> columns, int count) {
        return IntStream.range(0, count)
                .mapToObj(step -> {
                    int id = random.nextInt(24);
                    String n = Integer.toString(random.nextInt(Integer.MAX_VALUE));
                    String values = columns.stream()
                            .map(column -> column.name() + " = "
                                    + (random.nextInt(8) == 0
                                            ? "NULL"
                                            : column.value().replaceAll("\\bn\\b(?!')", n)))
                            .collect(joining(", "));
                    return switch (random.nextInt(6)) {
                        case 0 -> "DELETE FROM customers WHERE id = " + id;
                        case 1 -> "UPDATE customers SET id = %s + 100 WHERE id = %d".formatted(n, id);
                        default ->
                            "INSERT INTO customers SET id = %d, %s ON DUPLICATE KEY UPDATE %2$s".formatted(id, values);
                    };
                })
                .toList();
    }
}
