package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.spark.internal.kafka.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a release leaves when {@code read --to} dies before it stores its offsets. Never edit the sample. */
class StoredJournalTest {
    private static final Path SAMPLE = Path.of("src/test/resources/stored/0.1.0/killed-read");
    private static final String TOPIC = "stored.notes";

    @Test
    void aReadGoesOnWhereAnEarlierReleaseDied(@TempDir Path folder) throws IOException {
        Path state = folder.resolve("state.json");
        Path out = folder.resolve("out");
        // The journal's folder is named after the state file, whose path is only known now.
        copySample(folder, UUID.nameUUIDFromBytes(("the state file " + state).getBytes(UTF_8)));
        try (Cluster cluster = new Cluster(Broker.KAFKA)) {
            cluster.create(List.of(new NewTopic(TOPIC, 1, (short) 1)));
        }
        Broker.send(TOPIC, "{\"n\":0}", "{\"n\":1}", "{\"n\":2}");

        Run.of(
                        "read",
                        "--model=" + folder.resolve("model.yaml"),
                        "--bootstrap-servers=" + Broker.ADDRESS,
                        "--incremental=" + state,
                        "--to=" + out,
                        "--format=json")
                .succeeded();

        assertThat(SparkSession.active()
                        .read()
                        .json(out.resolve(TOPIC).toString())
                        .select("offset")
                        .as(Encoders.LONG())
                        .collectAsList())
                .containsExactlyInAnyOrder(0L, 1L, 2L);
    }

    private static void copySample(Path folder, UUID reader) throws IOException {
        try (Stream<Path> paths = Files.walk(SAMPLE)) {
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                Path copy = folder.resolve(SAMPLE.relativize(file).toString().replace("READER", reader.toString()));
                Files.createDirectories(copy.getParent());
                Files.copy(file, copy);
            }
        }
    }
}
