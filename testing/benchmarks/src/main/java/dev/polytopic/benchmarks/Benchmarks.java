package dev.polytopic.benchmarks;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.embedded.EmbeddedKafka;
import dev.polytopic.spark.PolytopicExtensions;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command that runs the suites, and prints their tables in Markdown. */
@Command(name = "run", mixinStandardHelpOptions = true, description = "Runs Polytopic's benchmarks.")
public final class Benchmarks implements Callable<Integer> {
    private enum Suite {
        FORMATS,
        NARROW,
        TOPICS,
        BROKER,
        SOURCE,
        DELIVERY,
        VOLUME,
        CODECS,
        PEERS
    }

    @Parameters(paramLabel = "SUITE", description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
    private List<Suite> suites = List.of(Suite.values());

    @Option(names = "--shape", split = ",", description = "For FORMATS: any of ${COMPLETION-CANDIDATES}.")
    private List<Shape> shapes = Shape.RACED;

    @Option(
            names = "--format",
            split = ",",
            description = "For FORMATS, NARROW, CODECS and PEERS: any of ${COMPLETION-CANDIDATES}.")
    private List<Encoding> encodings = List.of(Encoding.values());

    @Option(names = "--topics", split = ",", description = "For TOPICS. Default: 1,1000.")
    private List<Integer> topicCounts = List.of(1, 1000);

    @Option(
            names = "--all-ways",
            description = "For TOPICS: also the Java reader's tables and a CASE WHEN. Takes minutes.")
    private boolean allWays;

    @Option(
            names = "--messages",
            description = "For BROKER and DELIVERY, in place of 500,000; for SOURCE and VOLUME, of 200,000.")
    private @Nullable Integer messages;

    @Option(names = "--rounds", description = "Measured rounds of each race. Default: ${DEFAULT-VALUE}.")
    private int rounds = 5;

    @Option(names = "--warm-up", description = "Rounds before those. Default: ${DEFAULT-VALUE}.")
    private int warmUpRounds = 2;

    @Option(names = "--chart", paramLabel = "FILE", description = "For FORMATS: draws the summary as SVG.")
    private @Nullable Path chart;

    private Benchmarks() {}

    /** Runs the command. */
    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Benchmarks())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException, RunnerException {
        // One task at a time, so that a figure is the cost on one core.
        try (SparkSession spark = SparkSession.builder()
                .master("local[1]")
                .config("spark.driver.host", InetAddress.getLoopbackAddress().getHostAddress())
                .config("spark.ui.enabled", false)
                // Each batch of Spark's own source leaves its consumers and their last records in Spark's pools. They
                // would fill the heap, at
                // the cost of later jobs.
                .config("spark.kafka.consumer.cache.capacity", 10)
                .config("spark.kafka.consumer.fetchedData.cache.timeout", "1s")
                .config("spark.kafka.consumer.fetchedData.cache.evictorThreadRunInterval", "1s")
                .config("spark.sql.extensions", PolytopicExtensions.class.getName())
                .config("spark.sql.session.timeZone", "UTC")
                .config("spark.sql.ui.retainedExecutions", 1)
                .getOrCreate()) {
            System.out.printf(
                    "Spark %s, Java %s, %d cores, %d MB of heap, %d rounds%n",
                    spark.version(),
                    Runtime.version(),
                    Runtime.getRuntime().availableProcessors(),
                    Runtime.getRuntime().maxMemory() >> 20,
                    rounds);
            for (Suite suite : suites) {
                run(suite, spark, new Race(warmUpRounds, rounds));
            }
        }
        return 0;
    }

    private void run(Suite suite, SparkSession spark, Race race) throws IOException, RunnerException {
        switch (suite) {
            case FORMATS -> draw(new FormatSuite(spark, race).run(shapes, encodings));
            case NARROW -> new NarrowSuite(spark, race).run(encodings);
            case TOPICS -> {
                new TopicSuite(spark, race).run(topicCounts);
                if (allWays) {
                    new TopicWays(spark, race).run(topicCounts);
                }
            }
            case BROKER ->
                withBroker(kafka -> new BrokerSuite(spark, race, kafka, messagesOr(BrokerSuite.MESSAGES)).run());
            case SOURCE ->
                withBroker(kafka -> new SourceSuite(spark, race, kafka, messagesOr(SourceSuite.MESSAGES)).run());
            case DELIVERY ->
                withBroker(kafka -> new DeliverySuite(spark, race, kafka, messagesOr(DeliverySuite.MESSAGES)).run());
            case VOLUME ->
                withBroker(kafka -> new VolumeSuite(spark, race, kafka, messagesOr(VolumeSuite.MESSAGES)).run());
            case CODECS -> CodecSuite.run(encodings);
            case PEERS -> new PeerSuite(race).run(encodings);
        }
    }

    private int messagesOr(int usual) {
        return messages == null ? usual : messages;
    }

    private void draw(List<Summary> summaries) throws IOException {
        if (chart != null) {
            Files.writeString(chart, Chart.of(summaries));
        }
    }

    private static void withBroker(Consumer<KafkaConnection> suite) {
        // With the optimizing compiler, as a production broker runs.
        try (EmbeddedKafka broker =
                EmbeddedKafka.builder().jvmOption("-XX:TieredStopAtLevel=4").start()) {
            suite.accept(KafkaConnection.to(broker.bootstrapServers()));
        }
    }
}
