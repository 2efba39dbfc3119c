package dev.polytopic.cli;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.schema.internal.Locations;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name a Kafka cluster. They override the model's connection. */
final class ConnectionOptions {
    @Option(
            names = "--bootstrap-servers",
            paramLabel = "HOST:PORT",
            description = "The brokers, in place of the model's. With none named anywhere, the embedded one.")
    private @Nullable String bootstrapServers;

    @Option(
            names = "--client-properties",
            paramLabel = "FILE",
            description = "A Kafka client properties file, such as one with a login.")
    private @Nullable String clientProperties;

    /** The arguments with which another command reaches the same cluster. */
    List<String> asArguments(KafkaConnection chosen) {
        return clientProperties == null
                ? List.of("--bootstrap-servers", chosen.bootstrapServers())
                : List.of("--bootstrap-servers", chosen.bootstrapServers(), "--client-properties", clientProperties);
    }

    /** The same, as the keys of a model file's connection. */
    Map<String, String> asModelKeys(KafkaConnection chosen) {
        Map<String, String> keys = new TreeMap<>(Map.of("bootstrapServers", chosen.bootstrapServers()));
        if (clientProperties != null) {
            keys.put("propertiesFile", Locations.describe(Locations.of(clientProperties)));
        }
        return keys;
    }

    /** The cluster, unless none is named anywhere. */
    Optional<KafkaConnection> over(MultiTopicModel model) {
        Optional<KafkaConnection> named = model.connection()
                .or(() -> Optional.ofNullable(bootstrapServers).map(KafkaConnection::to));
        if (clientProperties != null) {
            URI file = Locations.of(clientProperties);
            named = Optional.of(
                    named.map(kafka -> kafka.withPropertiesFile(file)).orElseGet(() -> KafkaConnection.load(file)));
        }
        return named.map(kafka -> bootstrapServers == null ? kafka : kafka.withBootstrapServers(bootstrapServers));
    }
}
