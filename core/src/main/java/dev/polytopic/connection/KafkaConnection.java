package dev.polytopic.connection;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** How to reach a Kafka cluster. Immutable. {@link #toString()} shows no property, since they may be secret. */
public final class KafkaConnection implements Serializable {
    private static final long serialVersionUID = 1;
    private static final String BOOTSTRAP_SERVERS = "bootstrap.servers";

    private final TreeMap<String, String> properties;

    private KafkaConnection(TreeMap<String, String> properties) {
        this.properties = properties;
    }

    /** A connection to brokers, given as {@code host:port} and separated by commas. */
    public static KafkaConnection to(String bootstrapServers) {
        return new KafkaConnection(new TreeMap<>(Map.of(BOOTSTRAP_SERVERS, bootstrapServers)));
    }

    /** This connection with one more Kafka client property, under Kafka's own name. It overrides our defaults. */
    public KafkaConnection withProperty(String name, String value) {
        TreeMap<String, String> changed = new TreeMap<>(properties);
        changed.put(name, value);
        return new KafkaConnection(changed);
    }

    /** The brokers. */
    public String bootstrapServers() {
        return requireNonNull(properties.get(BOOTSTRAP_SERVERS));
    }

    /** The properties for a Kafka client. They may hold secrets. */
    public Map<String, String> clientProperties() {
        return Collections.unmodifiableMap(properties);
    }

    @Override
    public String toString() {
        return "Kafka at " + bootstrapServers();
    }
}
