package dev.polytopic.lakehouse;

import static dev.polytopic.lakehouse.Servers.SPARK;
import static dev.polytopic.lakehouse.Servers.get;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.polytopic.kafka.internal.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryProgress;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Ingest continues from the tables and the checkpoint that release 0.3.0 wrote. Each sample is one micro-batch of the
 * messages in {@link #sendWhatTheSampleHas}.
 */
class StoredTablesIT {
    private static final Path SAMPLES = Path.of("src/test/resources/stored/0.3.0/written");
    private static final Path COPIES = Servers.HOME.resolve("stored");

    /** Iceberg refuses a commit that is older than the last, so the copies are aged for the sake of a clock that is behind. */
    private static final Duration AGE = Duration.ofDays(3650);

    private static final Pattern ICEBERG_TIME = Pattern.compile("(\"(?:last-updated|timestamp)-ms\":)(\\d+)");

    private static final String MODEL = """
            name: %s, value: {codec: json, schema: id INT%s}, table: {name: orders}
            name: %s, key: {codec: json, schema: id INT}, table: {name: stock, view: latest}, value: {codec: json, \
            schema: 'op STRING, before STRUCT<id: INT>, after STRUCT<id: INT, units: INT>, source STRUCT<lsn: BIGINT>'}
            """;

    /** Iceberg's metadata holds absolute paths, so its sample was written under a mount point that any machine can have. */
    @BeforeAll
    static void mountTheCopies() throws IOException {
        SPARK.sparkContext()
                .hadoopConfiguration()
                .set(
                        "fs.viewfs.mounttable.samples.link./stored",
                        Files.createDirectories(COPIES).toUri().toString());
    }

    @ParameterizedTest
    @EnumSource
    void ingestGoesOnWithoutLosingOrDoubling(Formats format) throws Exception {
        String name = format.name().toLowerCase(Locale.ROOT);
        Topic orders = new Topic(name + "-orders").created(1);
        Topic stock = new Topic(name + "-stock").created(2);
        sendWhatTheSampleHas(orders, stock);
        Path copy = restore(name);
        Job job = new Job(format, format == Formats.ICEBERG ? "viewfs://samples/stored/iceberg/lake" : copy + "/lake")
                .sinkOption("tableFormat", name)
                .model(MODEL, orders, "", stock)
                .checkpoint(copy.resolve("checkpoint"));
        orders.send("{'id':3}");
        change(stock, 0, 7, "'op':'u','after':{'id':3,'units':31}", 3);
        // These two are older than the stored row of 1 and the stored delete of 2.
        change(stock, 1, 1, "'op':'u','after':{'id':1,'units':0}", 1);
        change(stock, 1, 2, "'op':'u','after':{'id':2,'units':0}", 2);

        StreamingQuery resumed = job.writer().trigger(Trigger.AvailableNow()).start();
        resumed.awaitTermination();
        job.loseCheckpoint().run();

        assertThat(resumed.recentProgress())
                .extracting(StreamingQueryProgress::batchId)
                .containsExactly(1L);
        assertThat(resumed.lastProgress().sources()[0].startOffset()).contains("\"" + orders + "\":{\"0\":3}");
        assertThat(job.rows("stock", "id, units")).containsExactly("1, 10", "3, 31");
        assertThat(job.rows("_errors", "topic, offset, CAST(value AS STRING)"))
                .containsExactly(orders + ", 1, {\"id\":\"none\"}");

        job.model(MODEL, orders, ", options: {nullValue: none}", stock).ingest().retryErrors(SPARK);

        assertThat(job.rows("orders", "_kafka.offset, id")).containsExactly("0, 1", "1, null", "2, 2", "3, 3");
        assertThat(job.rows("_errors", "offset")).isEmpty();
    }

    private static void sendWhatTheSampleHas(Topic orders, Topic stock) {
        orders.send("{'id':1}", "{'id':'none'}", "{'id':2}");
        change(stock, 0, 3, "'op':'c','after':{'id':1,'units':10}", 1);
        change(stock, 0, 4, "'op':'c','after':{'id':2,'units':20}", 2);
        change(stock, 0, 5, "'op':'d','before':{'id':2}", 2);
        change(stock, 0, 6, "'op':'c','after':{'id':3,'units':30}", 3);
    }

    private static void change(Topic topic, int partition, int lsn, String fields, int id) {
        topic.send(partition, "{'id':" + id + "}", "{" + fields + ",'source':{'lsn':" + lsn + "}}");
    }

    /** Copies a sample. A broker chooses its topics' ids, so the JSON files get this broker's. */
    private static Path restore(String name) throws IOException {
        Path sample = SAMPLES.resolve(name);
        Map<String, String> newIds = newIdsOf(sample);
        try (Stream<Path> files = Files.walk(sample)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                String content = Files.readString(file, ISO_8859_1);
                if (file.toString().endsWith(".json")) {
                    content = ICEBERG_TIME
                            .matcher(content)
                            .replaceAll(time -> time.group(1) + (Long.parseLong(time.group(2)) - AGE.toMillis()));
                    for (Map.Entry<String, String> id : newIds.entrySet()) {
                        content = content.replace(id.getKey(), id.getValue());
                    }
                }
                Path copy = COPIES.resolve(SAMPLES.relativize(file));
                Files.createDirectories(copy.getParent());
                Files.writeString(copy, content, ISO_8859_1);
            }
        }
        return COPIES.resolve(name);
    }

    private static Map<String, String> newIdsOf(Path sample) throws IOException {
        JsonNode stored = new ObjectMapper()
                .readTree(sample.resolve("checkpoint/sources/0/polytopic-topics.json")
                        .toFile())
                .required("topics");
        Map<String, String> ids = new HashMap<>();
        stored.fieldNames()
                .forEachRemaining(topic -> ids.put(
                        stored.required(topic).required("id").asText(),
                        Cluster.idOf(get(Servers.ADMIN
                                .describeTopics(List.of(topic))
                                .topicNameValues()
                                .get(topic)))));
        return ids;
    }
}
