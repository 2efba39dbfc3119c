package dev.polytopic.kafka.internal;

import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.model.Compression;
import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.validation.ValidationException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Our defaults for Kafka's clients. A connection's own properties override them. */
public final class Clients {
    /** Room for the largest message that a codec takes by default, with its headers. */
    public static final String MAX_REQUEST_BYTES = String.valueOf(65 << 20);

    private static final String OPTION_PREFIX = "kafka.";
    private static final int BATCH_BYTES = 128 << 10;
    private static final String CALL_TIMEOUT = "default.api.timeout.ms";
    private static final String REQUEST_TIMEOUT = "request.timeout.ms";
    private static final int KAFKAS_REQUEST_MILLIS = 30_000;
    private static final Duration CLOSING = Duration.ofSeconds(5);

    private static final Map<String, String> CONSUMER = Map.of(
            "isolation.level", "read_committed",
            "allow.auto.create.topics", "false",
            "max.poll.records", "10000",
            "max.partition.fetch.bytes", String.valueOf(4 << 20),
            "receive.buffer.bytes", "-1",
            // Spark reuses consumers, and a fetch that waits at a partition's end holds up the next task.
            "fetch.max.wait.ms", "50");

    /** The hosts of Azure Event Hubs, which closes the connection at a request of more than 1,046,528 bytes. */
    private static final Pattern EVENT_HUBS =
            Pattern.compile("(?i)\\.servicebus\\.(windows\\.net|chinacloudapi\\.cn|usgovcloudapi\\.net)\\.?:");

    /** Properties that are common in a client's file, but that Spark refuses, must set itself, or would print. */
    private static final Set<String> NOT_THE_USERS = Set.of(
            "auto.offset.reset",
            "enable.auto.commit",
            "transactional.id",
            "basic.auth.user.info",
            "schema.registry.basic.auth.user.info",
            "key.serializer",
            "value.serializer",
            "key.deserializer",
            "value.deserializer");

    /**
     * Spark redacts an option only if its name or value contains a word like "secret" or "password". These two may
     * contain neither, so we add a comment that does, in a form that Kafka ignores.
     */
    private static final Map<String, String> REDACTION_PREFIXES =
            Map.of("sasl.jaas.config", "/* secret */ ", "ssl.keystore.key", "secret\n");

    private Clients() {}

    /** The connection, for what cannot be done without one. */
    public static KafkaConnection required(@Nullable KafkaConnection kafka) {
        if (kafka == null) {
            throw new ValidationException(
                    "no cluster is named; pass a KafkaConnection, or give the model a connection");
        }
        return kafka;
    }

    /** The options of Spark's Kafka source. */
    public static Map<String, String> sourceOptions(KafkaConnection kafka) {
        Map<String, String> properties = properties(CONSUMER, kafka);
        // Spark pools consumers by group.id. Two reads that share one fail, with an error that prints their secrets.
        properties.remove("group.id");
        return sparkOptions(withRequestsWithinCalls(properties));
    }

    /**
     * Lowers {@code batch.size} to fit the topics, unless the user set it. Kafka's producer retries an oversized batch
     * until it times out.
     */
    public static KafkaConnection withBatchesWithin(MessageLimits limits, KafkaConnection kafka) {
        return kafka.clientProperties().containsKey("batch.size")
                ? kafka
                : kafka.withProperty("batch.size", String.valueOf(Math.min(limits.least(), BATCH_BYTES)));
    }

    /** The connection with the producer's compression, if all topics agree on one and the user has set none. */
    public static KafkaConnection withCompression(KafkaConnection kafka, Model model) {
        List<Optional<Compression>> wanted =
                model.topics().stream().map(TopicModel::compression).distinct().toList();
        return wanted.size() == 1
                        && wanted.get(0).isPresent()
                        && !kafka.clientProperties().containsKey("compression.type")
                ? kafka.withProperty(
                        "compression.type", wanted.get(0).orElseThrow().toString())
                : kafka;
    }

    /** The options of Spark's Kafka sink. */
    public static Map<String, String> sinkOptions(KafkaConnection kafka) {
        return sparkOptions(properties(producerDefaults(kafka), kafka));
    }

    /** The client properties among some options: those named {@code kafka.*}, in any letter case. */
    public static Map<String, String> propertiesAmong(Map<String, String> options) {
        Map<String, String> properties = new HashMap<>();
        options.forEach((name, value) -> {
            String lowerCase = name.toLowerCase(Locale.ROOT);
            if (lowerCase.startsWith(OPTION_PREFIX)) {
                properties.put(lowerCase.substring(OPTION_PREFIX.length()), value);
            }
        });
        return properties;
    }

    /** A consumer that commits nothing. */
    public static KafkaConsumer<byte[], byte[]> consumer(KafkaConnection kafka) {
        Map<String, Object> properties = ownClient(CONSUMER, kafka);
        properties.put("enable.auto.commit", "false");
        properties.put("auto.offset.reset", "earliest");
        return new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** A consumer that leaves no trace on the cluster, with some defaults of its own. */
    public static KafkaConsumer<byte[], byte[]> grouplessConsumer(KafkaConnection kafka, Map<String, String> defaults) {
        Map<String, String> properties = new HashMap<>(defaults);
        properties.putAll(kafka.clientProperties());
        // With a group.id, even a consumer that never joins looks up the coordinator, which creates __consumer_offsets.
        properties.keySet().removeIf(name -> name.startsWith("group."));
        properties.put("allow.auto.create.topics", "false");
        properties.putIfAbsent("enable.metrics.push", "false");
        return consumer(KafkaConnection.to(kafka.bootstrapServers()).withProperties(properties));
    }

    /** A producer. */
    public static KafkaProducer<byte[], byte[]> producer(KafkaConnection kafka) {
        return producer(ownClient(producerDefaults(kafka), kafka));
    }

    /** The properties of a producer for Spark to make, which may log them. */
    public static Map<String, Object> producerProperties(KafkaConnection kafka) {
        Map<String, Object> properties = new HashMap<>();
        properties(producerDefaults(kafka), kafka)
                .forEach((name, value) -> properties.put(name, redactable(name, value)));
        properties.put("key.serializer", ByteArraySerializer.class.getName());
        properties.put("value.serializer", ByteArraySerializer.class.getName());
        return properties;
    }

    /** A producer that fences any other with this id. */
    public static KafkaProducer<byte[], byte[]> transactionalProducer(KafkaConnection kafka, String id) {
        Map<String, Object> properties = ownClient(producerDefaults(kafka), kafka);
        properties.putAll(Map.of("transactional.id", id, "acks", "all", "enable.idempotence", "true"));
        return producer(properties);
    }

    /** Closes with a timeout. Plain {@code close()} waits for ever to abort a transaction if the broker is gone. */
    public static void close(KafkaProducer<byte[], byte[]> producer) {
        producer.close(CLOSING);
    }

    /** An admin client whose calls end within a time, unless the connection has its own. */
    static Admin admin(KafkaConnection kafka, Duration timeout) {
        Map<String, String> properties = new HashMap<>(kafka.clientProperties());
        if (!properties.containsKey(REQUEST_TIMEOUT)) {
            properties.putIfAbsent(CALL_TIMEOUT, String.valueOf(timeout.toMillis()));
        }
        return Admin.create(new HashMap<>(withRequestsWithinCalls(properties)));
    }

    /** An admin client refuses to start if its API timeout is below its request timeout, even the default one. */
    private static Map<String, String> withRequestsWithinCalls(Map<String, String> properties) {
        String call = properties.getOrDefault(CALL_TIMEOUT, "").strip();
        if (call.matches("\\d{1,9}") && Integer.parseInt(call) < KAFKAS_REQUEST_MILLIS) {
            properties.putIfAbsent(REQUEST_TIMEOUT, call);
        }
        return properties;
    }

    static boolean readsCommitted(KafkaConnection kafka) {
        return "read_committed".equalsIgnoreCase(properties(CONSUMER, kafka).get("isolation.level"));
    }

    /** Elsewhere than on Event Hubs, a topic's own {@code max.message.bytes} is the limit that counts. */
    private static Map<String, String> producerDefaults(KafkaConnection kafka) {
        String request = EVENT_HUBS.matcher(kafka.bootstrapServers()).find() ? "1000000" : MAX_REQUEST_BYTES;
        return Map.of(
                "acks", "all", "linger.ms", "20", "max.request.size", request, "buffer.memory", MAX_REQUEST_BYTES);
    }

    private static KafkaProducer<byte[], byte[]> producer(Map<String, Object> properties) {
        return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** The properties of a client that we create, with the delegation token that Spark adds only to its own. */
    private static Map<String, Object> ownClient(Map<String, String> defaults, KafkaConnection kafka) {
        return new HashMap<>(properties(defaults, LoginProvider.current(kafka)));
    }

    private static Map<String, String> properties(Map<String, String> defaults, KafkaConnection kafka) {
        Map<String, String> properties = new HashMap<>(defaults);
        properties.putAll(kafka.clientProperties());
        properties.keySet().removeAll(NOT_THE_USERS);
        return properties;
    }

    /** Client properties as Spark options, in a form that makes Spark redact the secret ones. */
    public static Map<String, String> sparkOptions(Map<String, String> properties) {
        Map<String, String> options = new HashMap<>();
        properties.forEach((name, value) -> options.put(OPTION_PREFIX + name, redactable(name, value)));
        return options;
    }

    private static String redactable(String name, String value) {
        return REDACTION_PREFIXES.getOrDefault(name, "") + value;
    }
}
