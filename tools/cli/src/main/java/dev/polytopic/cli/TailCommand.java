package dev.polytopic.cli;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.kafka.internal.MessageDecoder;
import dev.polytopic.kafka.internal.Times;
import dev.polytopic.kafka.internal.TopicTail;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.RegistryTopics;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.validation.ValidationException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "tail",
        header = "Print a topic's newest messages, without Spark.",
        description =
                "Decodes them by the model, or by a registry alone. It joins no consumer group and writes nothing.",
        modelTransformer = ModelOptions.NotRequired.class,
        footer = {
            "%nExamples:",
            "  polytopic tail orders --model topics.yaml --follow",
            "  polytopic tail orders --model topics.yaml --key 4711 --since 2h --json"
        })
final class TailCommand implements Subcommand {
    private static final int USUAL_COUNT = 10;

    @Mixin
    private ModelOptions model = new ModelOptions();

    @Mixin
    private ConnectionOptions connection = new ConnectionOptions();

    @Parameters(paramLabel = "TOPIC", description = "The topic's name.")
    private String topic = "";

    @Option(
            names = {"-n", "--limit"},
            paramLabel = "N",
            description = "How many to print. Default: 10, or all with --since.")
    private @Nullable Integer limit;

    @Option(
            names = {"-f", "--follow"},
            description = "Then print new messages until stopped.")
    private boolean follow;

    @Option(names = "--key", paramLabel = "K", description = "Only those with this key, as text or as JSON.")
    private @Nullable String key;

    @Option(names = "--all-partitions", description = "Look for the key in every partition.")
    private boolean allPartitions;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            description = "Only those from then on: ISO 8601, or an age such as 2h.")
    private @Nullable String since;

    @Option(names = "--json", description = "Print a line of JSON a message.")
    private boolean json;

    @Override
    public int run(Main main) {
        Failures.throwIfAny(Map.of(
                "-n must be at least 0", limit != null && limit < 0,
                "--all-partitions needs --key", allPartitions && key == null));
        Instant start = since == null ? null : Times.ofFlag("--since", since, Instant.now());
        Console console = main.console();
        try (Target target = open(console)) {
            TopicModel described = described(target.model());
            MessageDecoder decoder = MessageDecoder.of(described);
            TailKey wanted = key == null ? null : new TailKey(key, described, decoder);
            KafkaConnection kafka = target.model().connection().orElseThrow();
            try (TopicTail reader = new TopicTail(kafka)) {
                TailJob job = new TailJob(
                        kafka, reader, topic, start, wanted, new TailOutput(console, decoder, json), console);
                job.printPast(limit == null && since == null ? Integer.valueOf(USUAL_COUNT) : limit, allPartitions);
                if (follow) {
                    job.follow();
                }
            }
        }
        return ExitCode.OK;
    }

    /** The formats of the model's other topics are not bound, which takes time and may need other servers. */
    private Target open(Console console) {
        MultiTopicModel whole = model.isGiven() ? model.load() : model.registryAlone();
        if (whole.topics().isEmpty() && whole.registry().isPresent()) {
            return Target.openServers(whole, connection, console);
        }
        whole.validateSettings();
        int topicIndex = new TopicIndex(whole.topics()).indexOf(topic);
        MultiTopicModel one = MultiTopicModel.of(
                whole.name(),
                List.of(topicIndex < 0 ? whole.topic(topic) : whole.topics().get(topicIndex)));
        one = whole.connection().map(one::withConnection).orElse(one);
        return Target.open(whole.registry().map(one::withRegistry).orElse(one), connection, console);
    }

    private TopicModel described(MultiTopicModel connected) {
        if (!connected.topics().isEmpty()) {
            return connected.topics().get(0);
        }
        RegistryConnection registry = connected.registry().orElseThrow();
        RegistryTopics topics = new RegistryTopics(registry);
        return topics.find(topic)
                .orElseThrow(() -> new ValidationException(registry + " has no subject "
                        + topics.subjectOf(topic, Side.VALUE) + "; describe the topic in a model"));
    }
}
