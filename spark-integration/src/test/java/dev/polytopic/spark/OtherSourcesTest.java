package dev.polytopic.spark;

import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.topic;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Mode;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Decoding and encoding on streams that do not come from Kafka. */
class OtherSourcesTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @TempDir
    Path checkpoint;

    @Test
    void theRateSourceIsEncodedAndDecodedAgain() throws Exception {
        MultiTopicModel model = model(topic("even", "n INT"), topic("odd", "n STRING"));
        Dataset<Row> rows = SPARK.readStream()
                .format("rate")
                .option("rowsPerSecond", 10)
                .load()
                .where("value < 3")
                .selectExpr("value AS n", "IF(value % 2 = 0, 'even', 'odd') AS topic");
        Dataset<Row> records = MultiTopicWriter.of(model).encode(rows);
        Dataset<Row> decoded = MultiTopicReader.of(model).decode(records).all();

        assertThat(rowsOf(start(decoded.selectExpr("topic", "even.value.n AS a", "odd.value.n AS b"), "rated"), 3))
                .containsExactlyInAnyOrder("even, 0, null", "odd, null, 1", "even, 2, null");
    }

    @Test
    void theSocketSourceIsDecodedAndEncodedAgain() throws Exception {
        TopicModel model = topic("lines", "n INT").build();
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            server.setSoTimeout((int) PATIENCE.toMillis());
            Dataset<Row> lines = SPARK.readStream()
                    .format("socket")
                    .option("host", server.getInetAddress().getHostAddress())
                    .option("port", server.getLocalPort())
                    .load();
            Dataset<Row> doubled = MultiTopicReader.of(model)
                    .mode(Mode.DROPMALFORMED)
                    .decode(lines)
                    .topic("lines")
                    .selectExpr("value.n * 2 AS n");
            StreamingQuery query =
                    start(MultiTopicWriter.of(model).encode(doubled).select("topic", "value"), "heard");

            try (Socket client = server.accept()) {
                client.getOutputStream().write("{\"n\":1}\noops\n{\"n\":\"21\"}\n".getBytes(UTF_8));

                assertThat(rowsOf(query, 2)).containsExactlyInAnyOrder("lines, {\"n\":2}", "lines, {\"n\":42}");
            }
        }
    }

    private StreamingQuery start(Dataset<Row> stream, String table) throws TimeoutException {
        return stream.writeStream()
                .format("memory")
                .queryName(table)
                .option("checkpointLocation", checkpoint.toString())
                .start();
    }

    /** Stops the query once it has so many rows. */
    private static List<String> rowsOf(StreamingQuery query, int count) throws TimeoutException {
        try {
            return await().atMost(PATIENCE)
                    .failFast(() -> assertThat(query.exception().isEmpty())
                            .as("%s", query.exception())
                            .isTrue())
                    .until(() -> shown(SPARK.table(query.name())), rows -> rows.size() >= count);
        } finally {
            query.stop();
        }
    }
}
