package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.bytes;
import static dev.polytopic.spark.TestKafka.consume;
import static dev.polytopic.spark.TestKafka.create;
import static dev.polytopic.spark.TestKafka.headersOf;
import static dev.polytopic.spark.TestKafka.send;
import static dev.polytopic.spark.TestKafka.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.polytopic.json.Json;
import dev.polytopic.model.TopicModel;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.spark.errors.ReplayReport;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** The dead letters of a release, and its records of those replayed, still count. Never edit the samples. */
class StoredDeadLettersTest {
    @Test
    void aReplayGoesOnWhereAnEarlierReleaseStopped() throws IOException {
        String topic = create("stored.orders", 2, Map.of());
        String dead = create("stored.dead", 1, Map.of());
        String replayed = create("stored.dead.replayed", 1, Map.of("cleanup.policy", "compact"));
        for (JsonNode letter : sample("dead-letters.json")) {
            ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(
                    dead,
                    bytes(letter.get("key").asText()),
                    bytes(letter.get("value").asText()));
            letter.get("headers")
                    .properties()
                    .forEach(header -> record.headers()
                            .add(header.getKey(), bytes(header.getValue().asText())));
            send(record);
        }
        for (JsonNode entry : sample("replayed.json")) {
            byte[] key = HexFormat.of().parseHex(entry.get("keyInHex").asText());
            send(new ProducerRecord<>(replayed, key, bytes(entry.get("value").asText())));
        }
        TopicModel model = TopicModel.builder(topic, Json.format("DOUBLE")).build();

        ReplayReport report =
                MultiTopicReader.of(KAFKA, model).deadLetterTopic(dead).replay();

        assertThat(report).isEqualTo(new ReplayReport(1, 1, 0, 0, Optional.empty()));
        assertThat(consume(topic)).singleElement().satisfies(message -> {
            assertThat(message.partition()).isEqualTo(1);
            assertThat(text(message.key())).isEqualTo("b");
            assertThat(text(message.value())).isEqualTo("2.5");
            assertThat(headersOf(message)).containsExactly("trace=t18");
        });
    }

    private static JsonNode sample(String name) throws IOException {
        return new ObjectMapper()
                .readTree(SchemaSource.resource("stored/0.1.0/" + name).toBytes());
    }
}
