package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.bytes;
import static dev.polytopic.spark.TestKafka.create;
import static dev.polytopic.spark.TestKafka.send;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.drain;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.topic;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.spark.offsets.OffsetStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Releases wrote these samples of where they stood. Release 0.1.0 had read the numbers 1 to 4. Never edit them. */
class StoredOffsetsTest {
    private static final Path SAMPLES = Path.of("src/test/resources/stored/0.1.0/written");
    private static final String ORDERS = "written.orders";
    private static final String REFUNDS = "written.refunds";

    private final MultiTopicReader reader =
            MultiTopicReader.of(KAFKA, model(topic(ORDERS, "n INT"), topic(REFUNDS, "n INT")));

    @TempDir
    Path folder;

    @BeforeAll
    static void sendThoseNumbersAndMore() {
        create(ORDERS, 2, Map.of());
        create(REFUNDS, 1, Map.of());
        send(ORDERS, "{\"n\":1}", "{\"n\":2}", "{\"n\":5}");
        send(new ProducerRecord<>(ORDERS, 1, null, bytes("{\"n\":3}")));
        send(new ProducerRecord<>(ORDERS, 1, null, bytes("{\"n\":6}")));
        send(REFUNDS, "{\"n\":4}", "{\"n\":7}");
    }

    @Test
    void anIncrementalReadGoesOnInTheSameTopicsAlone() throws IOException {
        Path file = Files.copy(SAMPLES.resolve("offsets.json"), folder.resolve("offsets.json"));
        IncrementalReader incremental = reader.incremental(OffsetStore.file(file.toString()));
        assertThatThrownBy(() -> incremental.run(SPARK, records -> {})).hasMessageContaining("messages were lost");
        // A broker chooses its topics' ids.
        Files.writeString(
                file,
                Files.readString(file)
                        .replace("azFmdLtYSMiIzlsZZTseBg", idOf(ORDERS))
                        .replace("teaYc1hCS86x3EL6GE5cwQ", idOf(REFUNDS)));
        List<String> read = new ArrayList<>();

        incremental.run(SPARK, records -> records.foreachTopic((name, table) -> read.addAll(shown(table, "value.n"))));

        assertThat(read).containsExactlyInAnyOrder("5", "6", "7");
    }

    @Test
    void aStreamOfOneOfTwoTopicsGoesOn() throws Exception {
        assertThat(streamFrom(copyOf(SAMPLES.resolve("checkpoint")))).containsExactlyInAnyOrder("1: 5", "1: 6");
    }

    @Test
    void aStreamThatWasKilledInAMicroBatchRunsItAgain() throws Exception {
        Path checkpoint = copyOf(SAMPLES.resolve("checkpoint"));
        Files.delete(checkpoint.resolve("commits/0"));
        Files.delete(checkpoint.resolve("commits/.0.crc"));

        assertThat(streamFrom(checkpoint)).containsExactlyInAnyOrder("0: 1", "0: 2", "0: 3", "1: 5", "1: 6");
    }

    /**
     * The data source of 0.2.0 read 1 to 3 of one topic, and two messages of another. That one was then made again with 6 to
     * 8, the first got 9, and the stream was killed in the micro-batch of those four.
     */
    @Test
    void aStreamThatWasKilledAfterATopicWasMadeAgainReadsTheNewOneWhole() throws Exception {
        String orders = create("source.orders", 2, Map.of());
        String refunds = create("source.refunds", 1, Map.of());
        send(orders, "{\"n\":1}", "{\"n\":2}", "{\"n\":9}");
        send(new ProducerRecord<>(orders, 1, null, bytes("{\"n\":3}")));
        send(refunds, "{\"n\":6}", "{\"n\":7}", "{\"n\":8}", "{\"n\":10}");
        Path checkpoint = copyOf(Path.of("src/test/resources/stored/0.2.0/written/source-checkpoint"));
        List<String> read = new CopyOnWriteArrayList<>();
        VoidFunction2<Dataset<Row>, Long> sink =
                (batch, id) -> shown(batch, "coalesce(source_orders.value.n, source_refunds.value.n)")
                        .forEach(n -> read.add(id + ": " + n));
        DataStreamWriter<Row> stream = SPARK.readStream()
                .format("polytopic")
                .option("kafka.bootstrap.servers", KAFKA.bootstrapServers())
                .option(
                        "model",
                        "topics: [{name: source.orders, value: &n {codec: json, schema: n INT}},"
                                + " {name: source.refunds, value: *n}]")
                .load()
                .writeStream()
                .foreachBatch(sink);

        assertThatThrownBy(() -> drain(stream, checkpoint)).hasMessageContaining("deleted and made again");

        // A broker chooses its topics' ids.
        Path ids = checkpoint.resolve("sources/0/polytopic-topics.json");
        Files.writeString(
                ids,
                Files.readString(ids)
                        .replace("NbDiCEdZRV6GV44RQBsUow", idOf(orders))
                        .replace("Wi62bmTUQaixIHxZyjec1w", idOf(refunds)));
        drain(stream, checkpoint);

        assertThat(read).containsExactlyInAnyOrder("1: 6", "1: 7", "1: 8", "1: 9", "2: 10");
    }

    private List<String> streamFrom(Path checkpoint) throws Exception {
        List<String> read = new CopyOnWriteArrayList<>();
        VoidFunction2<Dataset<Row>, Long> sink =
                (table, id) -> shown(table, "value.n").forEach(n -> read.add(id + ": " + n));
        drain(reader.readStream(SPARK).topic(ORDERS).writeStream().foreachBatch(sink), checkpoint);
        return read;
    }

    private Path copyOf(Path checkpoint) throws IOException {
        Path copy = folder.resolve("checkpoint");
        try (Stream<Path> paths = Files.walk(checkpoint)) {
            for (Path path : paths.toList()) {
                Files.copy(path, copy.resolve(checkpoint.relativize(path)));
            }
        }
        return copy;
    }

    private static String idOf(String topic) {
        return Cluster.ask(
                KAFKA, cluster -> Cluster.idOf(cluster.describe(List.of(topic)).get(topic)));
    }
}
