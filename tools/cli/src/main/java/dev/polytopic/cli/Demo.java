package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.schema.SchemaSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileUtil;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The steps of the demo. Each is a real command, shown as a user would type it, on a copy of examples/shop. */
final class Demo implements AutoCloseable {
    private static final List<String> FILES = List.of(
            "topics.yaml",
            "order.avsc",
            "payment.proto",
            "events.jsonl",
            "reviews-v1.yaml",
            "reviews-v1.jsonl",
            "reviews-v2.yaml",
            "reviews-v2.jsonl");

    private static final String LAKE = "./lake";
    private static final String CHECKPOINT = "./cp";
    private static final String JOIN =
            "SELECT id, customer, total, method FROM orders JOIN payments p ON p.order = id ORDER BY id";

    private final Console console;
    private final Path folder = Files.createTempDirectory("polytopic-demo");

    Demo(Main main) throws IOException {
        console = main.console();
    }

    void run(ConnectionOptions connection) throws IOException {
        // Ctrl-C would otherwise end the JVM without closing this.
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        for (String file : FILES) {
            Files.write(
                    folder.resolve(file),
                    SchemaSource.resource("dev/polytopic/cli/shop/" + file).toBytes());
        }
        try (Target target = Target.open(MultiTopicModel.load(folder.resolve("topics.yaml")), connection, console)) {
            KafkaConnection kafka = target.model().connection().orElseThrow();
            List<String> toKafka = connection.asArguments(kafka);
            // An earlier demo's messages are still there.
            List<String> fromNow =
                    concat(toKafka, List.of("--option", "startingTimestamp=" + System.currentTimeMillis()));

            step("One file, five topics, five formats", toKafka, "write", "--model", "topics.yaml", "events.jsonl");
            sendBadMessages(kafka);
            step(
                    "Back as typed tables, with three bad messages from other producers",
                    fromNow,
                    "read",
                    "--model",
                    "topics.yaml");
            step("SQL across an Avro topic and a protobuf topic", fromNow, "sql", "--model", "topics.yaml", JOIN);

            try (LocalRegistry registry = new LocalRegistry(LocalBroker.DEFAULT_FOLDER, 0)) {
                List<String> toRegistry = List.of("--registry-url", registry.url());
                step(
                        "A schema is registered (the registry here is a test double)",
                        concat(toKafka, toRegistry),
                        "write",
                        "--model",
                        "reviews-v1.yaml",
                        "reviews-v1.jsonl");
                step(
                        "It gains a field",
                        concat(toKafka, toRegistry),
                        "write",
                        "--model",
                        "reviews-v2.yaml",
                        "reviews-v2.jsonl");
                step(
                        "Messages of both versions read as one table",
                        concat(fromNow, toRegistry),
                        "read",
                        "--model",
                        "reviews-v2.yaml");
            }
            step(
                    "Every topic as an Iceberg table, with one command",
                    fromNow,
                    "ingest",
                    "--model",
                    "topics.yaml",
                    "--to",
                    LAKE,
                    "--checkpoint",
                    CHECKPOINT,
                    "--available-now");
        }
        step("The same query on the tables, with no Kafka", List.of(), "sql", "--lake", LAKE, JOIN);
    }

    @Override
    public void close() {
        FileUtil.fullyDelete(folder.toFile());
    }

    private void step(String title, List<String> unshown, String... words) {
        String shown = Stream.of(words).map(Demo::asTyped).collect(Collectors.joining(" "));
        console.print("\n== " + title + "\n$ polytopic " + shown + "\n");
        List<String> arguments = Stream.of(words)
                .map(word -> FILES.contains(word) || word.startsWith("./")
                        ? folder.resolve(word).toString()
                        : word)
                .toList();
        if (Main.run(console, concat(arguments, unshown).toArray(String[]::new)) != 0) {
            throw new CommandFailure("the demo stopped at `polytopic " + words[0] + "`");
        }
    }

    private static String asTyped(String word) {
        if (word.contains(" ")) {
            return "\\\n    \"" + word + "\"";
        }
        return FILES.contains(word) ? "examples/shop/" + word : word;
    }

    private static void sendBadMessages(KafkaConnection kafka) {
        try (KafkaProducer<byte[], byte[]> producer = Clients.producer(kafka)) {
            for (ProducerRecord<byte[], byte[]> record : List.of(
                    record("customers", "c4", "{\"name\": \"Corner Shop\", \"since\": \"03/04/2026\"}"),
                    record("stock", "", "TEA-2,South,12,\"1,5\""),
                    record("shipments", "", "<shipment order=\"1002\"><carrier>Air"))) {
                producer.send(record).get();
            }
        } catch (ExecutionException e) {
            throw new CommandFailure("cannot send the demo's bad messages: " + e.getMessage(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CommandFailure("interrupted", e);
        }
    }

    private static ProducerRecord<byte[], byte[]> record(String topic, String key, String value) {
        return new ProducerRecord<>(topic, key.isEmpty() ? null : key.getBytes(UTF_8), value.getBytes(UTF_8));
    }

    private static List<String> concat(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
