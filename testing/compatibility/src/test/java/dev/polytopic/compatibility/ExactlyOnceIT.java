package dev.polytopic.compatibility;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.polytopic.embedded.EmbeddedKafka;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Copies ids from Kafka to Kafka with executors in JVMs of their own, while tasks fail, answers to commits are lost,
 * and executors, the driver and the broker are killed. {@code -Dpolytopic.kills=200} makes it a long run. One task in
 * six fails in mid-write and one just after its commit, and every ninth commit loses its answer.
 */
class ExactlyOnceIT {
    private static final long SEED = Long.getLong("polytopic.seed", 20261224);
    private static final int KILLS = Integer.getInteger("polytopic.kills", 3);
    private static final int IDS_PER_ROUND = 3000;
    private static final Duration PATIENCE = Duration.ofMinutes(6);

    private final Random random = new Random(SEED);
    private final ForgetfulProxy proxy = new ForgetfulProxy();
    private final StringBuilder log = new StringBuilder();
    private EmbeddedKafka broker;
    private KafkaConsumer<String, String> consumer;
    private String delivery;
    private Process driver;
    private int runs;
    private int ids;

    @TempDir
    Path folder;

    private enum Victim {
        EXECUTOR,
        DRIVER,
        BROKER
    }

    ExactlyOnceIT() throws IOException {}

    @BeforeEach
    void startTheBroker() throws Exception {
        int port;
        try (ServerSocket free = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        broker = EmbeddedKafka.builder()
                .port(port)
                .listener("PROXIED", "PLAINTEXT")
                .property("advertised.listeners", "PLAINTEXT://127.0.0.1:" + port + ",PROXIED://" + proxy.address())
                .start();
        proxy.forwardTo(Integer.parseInt(broker.bootstrapServers("PROXIED").replaceFirst(".*:", "")));
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
            admin.createTopics(List.of(new NewTopic("ids-in", 2, (short) 1), new NewTopic("ids-out", 3, (short) 1)))
                    .all()
                    .get();
        }
        consumer = consumer("read_uncommitted");
    }

    @AfterEach
    void stopEverything() throws Exception {
        try (proxy) {
            killDriver();
            consumer.close();
            broker.close();
        }
    }

    @Test
    void eachIdArrivesOnce() throws Exception {
        Map<Victim, Integer> kills = new EnumMap<>(Victim.class);
        List<String> copied = copy("exactly-once", KILLS, kills);

        System.out.printf(
                "seed %d: %d ids, kills %s, %d runs of the driver, %d lost answers%n",
                SEED, ids, kills, runs, proxy.lostAnswers());
        assertThat(copied.size()).as("the messages").isEqualTo(ids);
        assertThat(Set.copyOf(copied))
                .isEqualTo(
                        IntStream.range(0, ids).mapToObj(ExactlyOnceIT::message).collect(Collectors.toSet()));
        assertThat(log).contains("injected: a failure in mid-write", "injected: a failure after the commit");
        assertThat(proxy.lostAnswers()).isPositive();
    }

    @Test
    void theSameFaultsDoubleIdsAtLeastOnce() throws Exception {
        List<String> copied = copy("at-least-once", 1, new EnumMap<>(Victim.class));

        assertThat(Set.copyOf(copied).size()).isEqualTo(ids);
        assertThat(copied.size()).isGreaterThan(ids);
    }

    private List<String> copy(String guarantee, int count, Map<Victim, Integer> kills) throws Exception {
        delivery = guarantee;
        for (int kill = 0; kill < count; kill++) {
            // Each kind comes first in turn, so that a short run has them all.
            int draw = random.nextInt(100);
            Victim victim = kill < Victim.values().length
                    ? List.of(Victim.EXECUTOR, Victim.BROKER, Victim.DRIVER).get(kill)
                    : draw < 87 ? Victim.EXECUTOR : draw < 97 ? Victim.DRIVER : Victim.BROKER;
            awaitAWrite();
            kill(victim);
            kills.merge(victim, 1, Integer::sum);
        }
        if (driver != null) {
            awaitAWrite();
        }
        killDriver();
        start(true);
        assertThat(driver.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS) && driver.exitValue() == 0)
                .as(this::lastLog)
                .isTrue();
        killDriver();
        return committed();
    }

    /** Adds ids, and returns at a random moment soon after the job has begun to write. */
    private void awaitAWrite() {
        try (KafkaProducer<String, String> producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", broker.bootstrapServers()),
                new StringSerializer(),
                new StringSerializer())) {
            IntStream.range(ids, ids + IDS_PER_ROUND)
                    .forEach(id -> producer.send(new ProducerRecord<>("ids-in", id % 2, null, message(id))));
            ids += IDS_PER_ROUND;
        }
        long before = sent();
        int delay = random.nextInt(600);
        int runsBefore = runs;
        await().atMost(PATIENCE)
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(20))
                .until(() -> {
                    if (driver == null || !driver.isAlive()) {
                        assertThat(runs - runsBefore).as(this::lastLog).isLessThan(2);
                        killDriver();
                        start(false);
                    }
                    return sent() > before + IDS_PER_ROUND / 20 && !executors().isEmpty();
                });
        await().pollDelay(Duration.ofMillis(delay)).until(() -> true);
    }

    private void kill(Victim victim) throws Exception {
        switch (victim) {
            case EXECUTOR ->
                executors().stream().limit(1).forEach(executor -> {
                    executor.destroyForcibly();
                    executor.onExit().join();
                });
            case DRIVER -> killDriver();
            case BROKER -> {
                broker.kill();
                broker.restart();
            }
        }
    }

    /** Each run has another number of cores and of tasks. */
    private void start(boolean ends) throws IOException {
        runs++;
        driver = Spark.V4_3
                .submitIn(folder)
                .conf("spark.master", "local-cluster[1," + (2 + runs % 2) + ",1024]")
                .conf("spark.task.maxFailures", "100")
                .conf("spark.stage.maxConsecutiveAttempts", "100")
                .conf("spark.deploy.maxExecutorRetries", "-1")
                .conf("spark.shuffle.io.maxRetries", "0")
                .jvmOption("-Dspark.deploy.maxExecutorRetries=-1")
                .jar(Build.BUNDLE)
                .mainClass("dev.polytopic.compatibility.job.FaultyCopy")
                .command(
                        Build.JOB,
                        proxy.address(),
                        "ids",
                        delivery,
                        folder.resolve("checkpoint").toString(),
                        Integer.toString(6 - runs % 4),
                        Long.toString(SEED),
                        Boolean.toString(ends))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("driver.log").toFile())
                .start();
    }

    private List<ProcessHandle> executors() {
        return driver.children()
                .filter(child -> child.info().command().orElse("").endsWith("java"))
                .toList();
    }

    private void killDriver() throws InterruptedException {
        if (driver != null) {
            List<ProcessHandle> others = driver.descendants().toList();
            driver.destroyForcibly().waitFor();
            others.forEach(ProcessHandle::destroyForcibly);
            lastLog().lines().filter(line -> line.contains("injected")).forEach(log::append);
            driver = null;
        }
    }

    private String lastLog() {
        try {
            return Files.readString(folder.resolve("driver.log"), ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private long sent() {
        return consumer.endOffsets(outputs()).values().stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    /** No transaction may be left open, so a reader of committed messages must get to the very end. */
    private List<String> committed() {
        Map<TopicPartition, Long> ends = consumer.endOffsets(outputs());
        List<String> values = new ArrayList<>();
        try (KafkaConsumer<String, String> reader = consumer("read_committed")) {
            reader.assign(outputs());
            reader.seekToBeginning(outputs());
            await().atMost(Duration.ofMinutes(1))
                    .pollInSameThread()
                    .pollInterval(Duration.ofMillis(1))
                    .until(() -> {
                        reader.poll(Duration.ofMillis(100)).forEach(record -> values.add(record.value()));
                        return outputs().stream()
                                .allMatch(partition -> reader.position(partition) >= ends.get(partition));
                    });
        }
        return values;
    }

    private KafkaConsumer<String, String> consumer(String isolation) {
        return new KafkaConsumer<>(
                Map.of(
                        "bootstrap.servers",
                        broker.bootstrapServers(),
                        "isolation.level",
                        isolation,
                        "max.poll.records",
                        100_000),
                new StringDeserializer(),
                new StringDeserializer());
    }

    private static List<TopicPartition> outputs() {
        return IntStream.range(0, 3)
                .mapToObj(partition -> new TopicPartition("ids-out", partition))
                .toList();
    }

    private static String message(int id) {
        return "{\"id\":" + id + "}";
    }
}
