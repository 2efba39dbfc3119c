package dev.polytopic.compatibility;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.polytopic.embedded.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Ingests on the oldest Spark, with two workers and speculation, while executors and the driver are killed and checkpoints are
 * lost. Other engines then read the tables. {@code -Dpolytopic.kills=100} makes it a long run.
 */
@Tag("programs")
class IngestIT {
    private static final long SEED = Long.getLong("polytopic.seed", 20261225);
    private static final int KILLS = Integer.getInteger("polytopic.kills", 2);
    private static final int IDS_PER_ROUND = 2000;
    private static final int KEYS = 300;
    private static final Duration PATIENCE = Duration.ofMinutes(8);
    private static final String MODEL = """
            topics:
              - {name: even, value: {codec: json, schema: id INT}}
              - {name: odd, value: {codec: csv, schema: id INT}}
              - {name: stock, key: {codec: plaintext}, value: {codec: json, schema: id INT}, table: {view: latest}}
            """;

    private final Random random = new Random(SEED);
    private final List<String> expected = new ArrayList<>();
    private final Map<String, String> stock = new HashMap<>();

    @AutoClose
    private final EmbeddedKafka broker = EmbeddedKafka.builder()
            .property("num.partitions", "2")
            .property("auto.create.topics.enable", "true")
            .start();

    private Process driver;
    private int ids;
    private int checkpoints;

    @TempDir
    Path folder;

    @AfterEach
    void killDriver() throws InterruptedException {
        if (driver != null) {
            List<ProcessHandle> executors = driver.descendants().toList();
            driver.destroyForcibly().waitFor();
            executors.forEach(ProcessHandle::destroyForcibly);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"iceberg", "delta"})
    void eachIdIsStoredExactlyOnce(String format) throws Exception {
        Files.writeString(folder.resolve("model.yaml"), MODEL);
        int drivers = 0;
        for (int kill = 0; kill < KILLS; kill++) {
            awaitACommit(format);
            // Each kind comes first in turn, so that a short run has both.
            if (kill == 1 || (kill > 1 && random.nextInt(4) == 0)) {
                killDriver();
                checkpoints += drivers++ % 2 == 0 ? 1 : 0;
            } else {
                driver.children().skip(random.nextInt(2)).limit(1).forEach(ProcessHandle::destroyForcibly);
            }
        }
        killDriver();
        send();
        Run.of(command(format, "--available-now"), folder).succeeded();

        System.out.printf(
                "%s, seed %d: %d ids, %d kills, %d of the driver, %d lost checkpoints%n",
                format, SEED, ids, KILLS, drivers, checkpoints);
        expected.addAll(stock.values());
        assertThat(readByAnotherEngine(format).sorted().toList())
                .isEqualTo(expected.stream().sorted().toList());
    }

    /** Adds messages, and returns soon after a batch has made its first commit, while others are still to come. */
    private void awaitACommit(String format) throws Exception {
        long before = commitsOfErrors();
        send();
        if (driver == null || !driver.isAlive()) {
            killDriver();
            driver = command(format, "--interval=0")
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("driver.log").toFile())
                    .start();
        }
        await().atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(20))
                .failFast(() -> assertThat(driver.isAlive())
                        .as(Files.readString(folder.resolve("driver.log"), ISO_8859_1))
                        .isTrue())
                .until(() -> commitsOfErrors() > before);
        await().pollDelay(Duration.ofMillis(random.nextInt(1500))).until(() -> true);
    }

    /** The newest version of {@code _errors}, which is 0 when the table is new. */
    private long commitsOfErrors() {
        return Stream.of("metadata", "_delta_log")
                .flatMap(log -> Stream.ofNullable(
                        folder.resolve("lake/_errors").resolve(log).toFile().list()))
                .flatMap(Stream::of)
                .filter(name -> name.matches("v\\d+\\.metadata\\.json|\\d+\\.json"))
                .mapToLong(name -> Long.parseLong(name.replaceAll("\\D", "")) - (name.startsWith("v") ? 1 : 0))
                .max()
                .orElse(0);
    }

    private void send() throws Exception {
        try (KafkaProducer<String, String> producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", broker.bootstrapServers()),
                new StringSerializer(),
                new StringSerializer())) {
            for (int end = ids + IDS_PER_ROUND; ids < end; ids++) {
                String topic = ids % 2 == 0 ? "even" : "odd";
                String json = "{\"id\":" + ids + "}";
                if (ids % 101 == 0) {
                    RecordMetadata bad =
                            producer.send(new ProducerRecord<>(topic, "oops")).get();
                    expected.add("_errors " + topic + " " + bad.partition() + " " + bad.offset());
                } else {
                    producer.send(new ProducerRecord<>(
                            topic, random.nextInt(2), null, topic.equals("even") ? json : Integer.toString(ids)));
                    expected.add(topic + " " + ids);
                }
                String key = "k" + random.nextInt(KEYS);
                boolean deletes = random.nextInt(5) == 0;
                producer.send(new ProducerRecord<>("stock", key, deletes ? null : json));
                stock.compute(key, (same, old) -> deletes ? null : "stock " + ids);
            }
        }
    }

    private ProcessBuilder command(String format, String flag) throws IOException {
        Spark.Submit submit = Spark.V3_5
                .submitIn(folder)
                .conf("spark.master", "local-cluster[2,1,1024]")
                .conf("spark.speculation", "true")
                .conf("spark.speculation.multiplier", "1")
                .conf("spark.speculation.quantile", "0.5")
                .conf("spark.task.maxFailures", "100")
                .conf("spark.stage.maxConsecutiveAttempts", "100")
                .conf("spark.shuffle.io.maxRetries", "0")
                .conf("spark.databricks.delta.snapshotPartitions", "1")
                .jvmOption("-Dspark.deploy.maxExecutorRetries=-1")
                .jar(Build.tableFormat(format));
        return (format.equals("delta") ? submit.jar(Build.tableFormat("delta-storage")) : submit)
                .command(
                        Build.BUNDLE,
                        "ingest",
                        "--model=model.yaml",
                        "--bootstrap-servers=" + broker.bootstrapServers(),
                        "--to=./lake",
                        "--table-format=" + format,
                        "--checkpoint=checkpoint" + checkpoints,
                        flag);
    }

    private Stream<String> readByAnotherEngine(String format) throws Exception {
        ProcessBuilder reader = new ProcessBuilder(
                Path.of(System.getProperty("polytopic.programs"), format, "bin", "python")
                        .toString(),
                Build.ROOT
                        .resolve("testing/compatibility/src/test/python/read_table.py")
                        .toString(),
                format,
                folder.resolve("lake").toString(),
                "even:id",
                "odd:id",
                "stock:id",
                "_errors:topic,partition,offset");
        return Run.of(reader, folder).succeeded().out().lines();
    }
}
