package dev.polytopic.model;

import dev.polytopic.connection.KafkaConnection;
import java.util.Map;
import java.util.Optional;

/** Reads the {@code connection} section of a model file. */
final class ConnectionSections {
    private ConnectionSections() {}

    static Optional<KafkaConnection> kafka(Section section) {
        Optional<KafkaConnection> connection =
                section.text(section.required("bootstrapServers")).map(KafkaConnection::to);
        for (Map.Entry<String, String> property :
                section.textsByName("properties").entrySet()) {
            connection = connection.map(kafka -> kafka.withProperty(property.getKey(), property.getValue()));
        }
        return connection;
    }
}
