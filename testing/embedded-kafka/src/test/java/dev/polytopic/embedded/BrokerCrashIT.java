package dev.polytopic.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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

/** A broker that starts after a crash waits for its old session to end. */
class BrokerCrashIT {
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
}
