package dev.polytopic.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlCommandTest {
    private Desk desk;

    @BeforeEach
    void describeTwoTopics(@TempDir Path folder) {
        desk = Desk.in(folder);
        desk.model("""
                topics:
                  - {name: $A, alias: orders, value: {codec: json, schema: 'id INT, total DECIMAL(9,2)'}}
                  - {name: $B, alias: refunds, value: {codec: csv, schema: 'id INT, reason STRING'}}
                """);
        sql("INSERT INTO orders VALUES (1, 19.9), (2, 0.5)").succeeded();
    }

    private Run sql(String... more) {
        Stream<Object> call =
                Stream.of("sql", "--model", desk.folder().resolve("model.yaml"), "--bootstrap-servers", Broker.ADDRESS);
        return Run.of(Stream.concat(call, Stream.of(more)).toArray());
    }

    @Test
    void aJoinIsShownAsATableOrAsJson() {
        assertThat(sql("INSERT INTO refunds SELECT id, 'small' FROM orders WHERE total < 1")
                        .err())
                .isEqualTo("Done.\n");
        String join = "SELECT *, INTERVAL 1 YEAR AS term FROM orders o JOIN refunds r ON o.id = r.id";

        assertThat(sql(join).succeeded()).isEqualTo("""
                  id  total  id_2  reason  term
                  --  -----  ----  ------  -----------------
                  2   0.50   2     small   INTERVAL '1' YEAR
                """);
        assertThat(sql("--json", "SELECT * FROM orders ORDER BY id").succeeded())
                .isEqualTo("{\"id\":1,\"total\":19.90}\n{\"id\":2,\"total\":0.50}\n");
        assertThat(sql("--limit=1", "SELECT id FROM orders ORDER BY id").succeeded())
                .endsWith("  1\n... and more; see --limit and --json\n");
        assertThat(sql("EXPLAIN SELECT id FROM orders WHERE _offset = 1").succeeded())
                .contains("== Physical Plan ==\n", "-0 1..1]");
    }

    @Test
    void aBadMessageFailsTheQueryUnlessAModeIsGiven() {
        Broker.send(desk.a(), "oops");

        sql("SELECT count(*) FROM orders")
                .failedWith(1, desk.a() + " value, partition 0, offset 2", "--option mode=DROPMALFORMED");
        assertThat(sql("--json", "--option", "mode=PERMISSIVE", "SELECT count(_error) AS bad FROM orders")
                        .succeeded())
                .isEqualTo("{\"bad\":1}\n");
    }

    @Test
    void aWrongStatementIsAWrongCall() {
        sql("SELEKT 1").failedWith(2, "SELEKT");
        sql("SELECT totl FROM orders").failedWith(2, "totl", "total");
        sql("SELECT * FROM ordrs")
                .failedWith(2, "unknown table \"ordrs\"; did you mean orders? Known: orders, refunds");
        sql("DROP TABLE orders").failedWith(2, "cannot drop orders");
        sql("--option", "mood=x", "SHOW TABLES").failedWith(2, "did you mean mode?");
    }
}
