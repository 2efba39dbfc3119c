package dev.polytopic.connection;

import static java.util.Objects.requireNonNull;

import dev.polytopic.schema.SchemaSource;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.io.Serializable;
import java.io.StringReader;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a Kafka cluster and log in to it. Immutable. {@link #toString()} shows no property, since they may be
 * secret.
 *
 * <p>Every setting comes down to Kafka client properties, and a later call overrides an earlier one.
 * {@code security.protocol} follows from {@link #withSasl} and {@link #withTls(Tls)}, in either order.
 */
public final class KafkaConnection implements Serializable {
    private static final long serialVersionUID = 1;
    private static final String BOOTSTRAP_SERVERS = "bootstrap.servers";
    private static final String SECURITY_PROTOCOL = "security.protocol";

    private final TreeMap<String, String> properties;

    private KafkaConnection(Map<String, String> properties) {
        this.properties = new TreeMap<>(properties);
        String servers = properties.getOrDefault(BOOTSTRAP_SERVERS, "");
        if (servers.isBlank()) {
            throw new ValidationException("no bootstrap servers are named; give them as host:port");
        }
        if (servers.contains("@")) {
            throw new ValidationException("bootstrap servers take no user or password; give those as SASL settings");
        }
    }

    /**
     * A connection to brokers, given as {@code host:port} and separated by commas.
     *
     * @throws ValidationException if the text is blank or holds credentials
     */
    public static KafkaConnection to(String bootstrapServers) {
        return new KafkaConnection(Map.of(BOOTSTRAP_SERVERS, bootstrapServers));
    }

    /**
     * The connection that a Kafka client properties file describes. The file is read now, as UTF-8.
     *
     * @throws ValidationException if it cannot be read, or has no {@code bootstrap.servers}
     */
    public static KafkaConnection load(Path propertiesFile) {
        return load(propertiesFile.toAbsolutePath().toUri());
    }

    /** As {@link #load(Path)}, from any {@linkplain SchemaSource#at location}. */
    public static KafkaConnection load(URI propertiesFile) {
        return new KafkaConnection(read(propertiesFile));
    }

    /** This connection to other brokers, with the same security and properties. */
    public KafkaConnection withBootstrapServers(String bootstrapServers) {
        return withProperty(BOOTSTRAP_SERVERS, bootstrapServers);
    }

    /** This connection with a login, replacing any earlier one. It encrypts nothing: add {@link #withTls(Tls)}. */
    public KafkaConnection withSasl(KafkaSasl sasl) {
        Map<String, String> changed = new TreeMap<>(properties);
        sasl.applyTo(changed);
        changed.put(SECURITY_PROTOCOL, usesTls() ? "SASL_SSL" : "SASL_PLAINTEXT");
        return new KafkaConnection(changed);
    }

    /**
     * This connection over TLS.
     *
     * @throws ValidationException if a store is no local file
     */
    public KafkaConnection withTls(Tls tls) {
        Map<String, String> changed = new TreeMap<>(properties);
        tls.trusted().ifPresent(source -> replace("ssl.truststore.", "certificates", source, changed));
        tls.identity().ifPresent(source -> {
            replace("ssl.keystore.", "certificate.chain", source, changed);
            changed.compute(
                    "ssl.key.password", (name, earlier) -> tls.keyPassword().orElse(null));
        });
        changed.put(SECURITY_PROTOCOL, usesSasl() ? "SASL_SSL" : "SSL");
        return new KafkaConnection(changed);
    }

    /**
     * This connection over TLS.
     *
     * @deprecated Use {@link #withTls(Tls)}.
     */
    @Deprecated
    public KafkaConnection withTls(KafkaTls tls) {
        return withTls(tls.settings);
    }

    /** Replaces a whole group of properties, since Kafka refuses a mixture of a store and PEM. */
    private static void replace(String group, String certificates, Tls.Source source, Map<String, String> client) {
        client.keySet().removeIf(name -> name.startsWith(group));
        if (source instanceof Tls.Pem pem) {
            client.put(group + "type", "PEM");
            client.put(group + certificates, pem.certificates());
            client.compute(group + "key", (name, none) -> pem.key().isEmpty() ? null : pem.key());
        } else if (source instanceof Tls.Store store) {
            if (store.localPath() == null) {
                throw Tls.unusable(store, "Kafka's client opens only a local store; use PEM for one elsewhere");
            }
            client.put(group + "location", store.localPath());
            client.compute(group + "password", (name, none) -> store.password());
        }
    }

    /** This connection with one more Kafka client property, under Kafka's own name. It overrides our defaults. */
    public KafkaConnection withProperty(String name, String value) {
        return withProperties(Map.of(name, value));
    }

    /** This connection with more Kafka client properties. */
    public KafkaConnection withProperties(Map<String, String> more) {
        Map<String, String> changed = new TreeMap<>(properties);
        changed.putAll(more);
        return new KafkaConnection(changed);
    }

    /**
     * This connection with the properties of a Kafka client properties file, except that it keeps its brokers.
     *
     * @throws ValidationException if the file cannot be read
     */
    public KafkaConnection withPropertiesFile(Path file) {
        return withPropertiesFile(file.toAbsolutePath().toUri());
    }

    /** As {@link #withPropertiesFile(Path)}, from any {@linkplain SchemaSource#at location}. */
    public KafkaConnection withPropertiesFile(URI file) {
        Map<String, String> more = read(file);
        more.remove(BOOTSTRAP_SERVERS);
        return withProperties(more);
    }

    /** The brokers. */
    public String bootstrapServers() {
        return requireNonNull(properties.get(BOOTSTRAP_SERVERS));
    }

    /** The properties for a Kafka client. They may hold secrets. */
    public Map<String, String> clientProperties() {
        return Collections.unmodifiableMap(properties);
    }

    /**
     * Connects, logs in and asks for the cluster's id. Changes nothing. Needs kafka-clients 3.4 or later, which Spark's
     * Kafka connector brings.
     *
     * <p>A closed port, a refused login, an untrusted certificate and a listener of another protocol fail at once,
     * where a Kafka client would retry in silence.
     *
     * @param timeout the longest wait for a cluster that does not answer
     * @throws KafkaAccessException if the cluster cannot be used
     */
    public void check(Duration timeout) {
        if (timeout.isNegative() || timeout.isZero()) {
            throw new IllegalArgumentException("expected a time-out above zero, found " + timeout);
        }
        if (KafkaConnection.class.getResource("/org/apache/kafka/clients/admin/Admin.class") == null) {
            throw new IllegalStateException(
                    "Kafka's client is not on the class path; add spark-sql-kafka-0-10 or kafka-clients");
        }
        new KafkaCheck(this, timeout).run();
    }

    boolean usesTls() {
        return protocol().endsWith("SSL");
    }

    boolean usesSasl() {
        return protocol().startsWith("SASL");
    }

    private String protocol() {
        return properties.getOrDefault(SECURITY_PROTOCOL, "").strip().toUpperCase(Locale.ROOT);
    }

    private static Map<String, String> read(URI file) {
        String text = SchemaSource.at(file).toText();
        Properties parsed = new Properties();
        try {
            parsed.load(new StringReader(text));
        } catch (IOException | IllegalArgumentException e) {
            throw new ValidationException(
                    Locations.describe(file) + " is not a properties file; write each backslash in it twice");
        }
        Map<String, String> byName = new TreeMap<>();
        parsed.stringPropertyNames().forEach(name -> byName.put(name, parsed.getProperty(name)));
        return byName;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof KafkaConnection that && properties.equals(that.properties);
    }

    @Override
    public int hashCode() {
        return bootstrapServers().hashCode();
    }

    @Override
    public String toString() {
        return "Kafka at " + bootstrapServers();
    }
}
