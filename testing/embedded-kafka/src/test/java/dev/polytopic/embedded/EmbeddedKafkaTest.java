package dev.polytopic.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedKafkaTest {
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    @TempDir
    Path folder;

    @Test
    void keepsCommittedMessagesThroughACrashAndAReopening() throws Exception {
        EmbeddedKafka.Builder builder = EmbeddedKafka.builder().dataFolder(folder.resolve("with spaces"));
        try (EmbeddedKafka kafka = builder.start()) {
            sendInTransaction(kafka, "hello");
            assertThatThrownBy(builder::start).hasMessageContaining("another broker holds");

            kafka.kill();
            kafka.restart();
            assertThat(readInGroup(kafka, "first")).containsExactly("hello");
        }
        try (EmbeddedKafka kafka = builder.start()) {
            assertThat(readInGroup(kafka, "second")).containsExactly("hello");
        }
    }

    @Test
    void refusesAPortThatIsTaken() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(EmbeddedKafka.builder().port(taken.getLocalPort())::start)
                    .hasMessageContaining("port " + taken.getLocalPort() + " is taken");
        }
    }

    @Test
    void saysWhichPropertyKafkaRefused() {
        assertThatThrownBy(EmbeddedKafka.builder().property("num.partitions", "many")::start)
                .hasMessageContainingAll("did not start", "num.partitions", "many");
    }

    @Test
    void endsAndCleansUpWhenItsParentIsKilled() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process parent = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), Parent.class.getName())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (BufferedReader output = parent.inputReader(UTF_8)) {
            Path log = Path.of(output.readLine());
            assertThat(log).exists();
            assertThat(parent.children()).hasSize(1);

            parent.destroyForcibly();

            // The folder goes after the server has shut down, as the JVM's last act.
            await().atMost(PATIENCE).until(() -> Files.notExists(log.getParent()));
        } finally {
            parent.destroyForcibly();
        }
    }

    private static void sendInTransaction(EmbeddedKafka kafka, String text) throws Exception {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", kafka.bootstrapServers()))) {
            admin.createTopics(List.of(new NewTopic("notes", 1, (short) 1)))
                    .all()
                    .get();
        }
        Map<String, Object> settings = Map.of("bootstrap.servers", kafka.bootstrapServers(), "transactional.id", "t");
        try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
            producer.initTransactions();
            producer.beginTransaction();
            producer.send(new ProducerRecord<>("notes", text)).get();
            producer.commitTransaction();
        }
    }

    private static List<String> readInGroup(EmbeddedKafka kafka, String group) {
        Map<String, Object> settings = Map.of(
                "bootstrap.servers",
                kafka.bootstrapServers(),
                "group.id",
                group,
                "auto.offset.reset",
                "earliest",
                "isolation.level",
                "read_committed");
        List<String> values = new ArrayList<>();
        try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
            consumer.subscribe(List.of("notes"));
            consumer.poll(PATIENCE).forEach(message -> values.add(message.value()));
        }
        return values;
    }

    static final class Parent {
        public static void main(String[] arguments) throws InterruptedException {
            EmbeddedKafka kafka = EmbeddedKafka.start();
            System.out.println(kafka.logFile());
            kafka.awaitStop();
        }
    }
}
