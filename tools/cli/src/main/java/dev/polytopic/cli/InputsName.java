package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.input.PreparedInput;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.kafka.internal.transactions.Ledger;
import dev.polytopic.model.TopicModel;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.spark.internal.write.WritePlan;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Encoders;

/**
 * Derives a {@code txnAppId} for a write of files, so that running the same command again sends nothing twice.
 *
 * <p>It depends only on the inputs' real paths and on one topic that their rows go to. So editing the model or the
 * flags does not change it, and the same files can still be written to another topic.
 */
record InputsName(KafkaConnection kafka, List<String> inputs) {
    /** We try each subset of a model's topics, so each further topic doubles the work. */
    private static final int MOST_TOPICS_TO_COMBINE = 12;

    /** A routing column with more values than this holds something other than topics. */
    private static final int MOST_TOPICS_OF_ROWS = 100_000;

    /** The name under which these inputs were written to one of their topics before, or else a new one. */
    String of(PreparedInput input) {
        List<String> topics =
                input.model().topics().stream().map(TopicModel::name).sorted().toList();
        List<URI> locations =
                inputs.stream().map(text -> Locations.of(text).normalize()).toList();
        List<String> given = locations.stream().map(URI::toString).toList();
        List<String> real = locations.stream().map(InputsName::real).distinct().toList();
        List<String> ofRows = topicsOfRows(input);

        // Release 0.2.0 named a write after all of the model's topics, and after the paths as they were given.
        List<List<String>> models = new ArrayList<>(List.of(topics));
        Stream.concat(topics.stream(), ofRows.stream()).forEach(topic -> models.add(List.of(topic)));
        if (input.model().topicNameField().isPresent()) {
            models.addAll(withFewer(topics));
            // The model may have lost a topic since. That write created all its topics, so the cluster still has it.
            Cluster.ask(kafka, Cluster::topicNames).stream()
                    .sorted()
                    .map(lost -> Stream.concat(topics.stream(), Stream.of(lost))
                            .sorted()
                            .toList())
                    .forEach(models::add);
        }
        TopicIndex index = new TopicIndex(input.model().topics());
        String first = ofRows.stream()
                .filter(topic -> index.indexOf(topic) >= 0)
                .findFirst()
                .orElse(topics.get(0));
        return models.stream()
                .flatMap(model -> Stream.of(given, real).distinct().map(paths -> name(model, paths)))
                .filter(Ledger.usedAppIds(kafka))
                .findFirst()
                .orElseGet(() -> name(List.of(first), real));
    }

    /** The topics that a model may have had earlier: any subset for a small model, or else all but one. */
    private static List<List<String>> withFewer(List<String> topics) {
        if (topics.size() > MOST_TOPICS_TO_COMBINE) {
            return topics.stream()
                    .map(gained -> topics.stream()
                            .filter(topic -> !topic.equals(gained))
                            .toList())
                    .toList();
        }
        return IntStream.range(1, 1 << topics.size())
                .mapToObj(bits -> IntStream.range(0, topics.size())
                        .filter(bit -> (bits & (1 << bit)) != 0)
                        .mapToObj(topics::get)
                        .toList())
                .toList();
    }

    /** Existing ledgers hold these names, so the derivation must never change. */
    private static String name(List<String> sortedTopics, List<String> locations) {
        return "files-"
                + UUID.nameUUIDFromBytes(
                        Stream.concat(sortedTopics.stream(), locations.stream().sorted())
                                .collect(Collectors.joining("\n"))
                                .getBytes(UTF_8));
    }

    /** A location without a closing slash and, on this machine, without symbolic links. It may be a glob. */
    private static String real(URI location) {
        if (!"file".equals(location.getScheme()) || location.isOpaque()) {
            return location.toString().replaceFirst("/+$", "");
        }
        try {
            return Locations.of(new File(location.getPath()).getCanonicalPath()).toString();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot find the real path of " + location.getPath(), e);
        }
    }

    /** The topics that the rows name, in order. The model may have lost the one that an earlier write is named after. */
    private static List<String> topicsOfRows(PreparedInput input) {
        return WritePlan.routingOf(input.frame().schema(), input.model())
                .filter(column -> input.model().topicNameField().isPresent())
                .map(column -> input.frame()
                        .select(column.as("topic"))
                        .where("topic IS NOT NULL")
                        .distinct()
                        .sort("topic")
                        .as(Encoders.STRING())
                        .takeAsList(MOST_TOPICS_OF_ROWS))
                .orElse(List.of());
    }
}
