package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.polytopic.codec.Side;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.embedded.EmbeddedKafka;
import dev.polytopic.embedded.registry.EmbeddedRegistry;
import dev.polytopic.format.Format;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.message.Messages;
import dev.polytopic.model.MultiTopicModel;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;

class DiscoverIT {
    private static final int TOPICS = 200;
    private static final int MESSAGES = 300;
    private static final String ORDER = "id BIGINT, customer STRING, total DOUBLE, placed TIMESTAMP, paid BOOLEAN";

    @Test
    void twoHundredTopicsTakeUnderAMinute() {
        try (EmbeddedKafka kafka = EmbeddedKafka.start();
                EmbeddedRegistry registry = EmbeddedRegistry.start()) {
            List<Format> formats = List.of(
                    Format.of("json"),
                    Format.of("json").withOption("payloadCompression", "gzip"),
                    Format.of("csv"),
                    Format.of("xml"),
                    Format.of("avro")
                            .withOption("framing", "confluent")
                            .withRegistry(RegistryConnection.to(registry.url())));
            fill(KafkaConnection.to(kafka.bootstrapServers()), formats);

            long start = System.nanoTime();
            Run run = Run.of(
                    "discover", "--bootstrap-servers", kafka.bootstrapServers(), "--registry-url", registry.url());
            Duration took = Duration.ofNanos(System.nanoTime() - start);

            System.out.println("discover took " + took);
            assertThat(took).isLessThan(Duration.ofMinutes(1));
            assertThat(MultiTopicModel.parse(run.succeeded()).topics())
                    .hasSize(TOPICS)
                    .allSatisfy(topic -> {
                        Format written =
                                formats.get(Integer.parseInt(topic.name().substring(1)) % formats.size());
                        assertThat(topic.value().codec()).isEqualTo(written.codec());
                        assertThat(topic.value().options()).isEqualTo(written.options());
                        assertThat(Messages.of(topic.key().orElseThrow()).parsedType())
                                .hasToString("BIGINT");
                    });
        }
    }

    @Test
    void aTopicThatMayNotBeReadOrHoldsAbortedMessagesAffectsNoOther() throws Exception {
        try (EmbeddedKafka kafka = EmbeddedKafka.builder()
                        .property("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer")
                        .property("allow.everyone.if.no.acl.found", "true")
                        .start();
                Admin admin = Admin.create(Map.of("bootstrap.servers", kafka.bootstrapServers()))) {
            KafkaConnection connection = KafkaConnection.to(kafka.bootstrapServers());
            try (Cluster cluster = new Cluster(connection);
                    KafkaProducer<byte[], byte[]> producer = Clients.transactionalProducer(connection, "fill")) {
                cluster.create(List.of(new NewTopic("closed", 1, (short) 1), new NewTopic("open", 1, (short) 1)));
                producer.initTransactions();
                producer.beginTransaction();
                Stream.of("closed", "open")
                        .forEach(topic -> producer.send(new ProducerRecord<>(topic, "{\"kept\":1}".getBytes(UTF_8))));
                producer.commitTransaction();
                producer.beginTransaction();
                IntStream.range(0, 9)
                        .forEach(n -> producer.send(new ProducerRecord<>("open", "{\"lost\":1}".getBytes(UTF_8))));
                producer.flush();
                producer.abortTransaction();
            }
            admin.createAcls(List.of(new AclBinding(
                            new ResourcePattern(ResourceType.TOPIC, "closed", PatternType.LITERAL),
                            new AccessControlEntry(
                                    "User:ANONYMOUS", "*", AclOperation.DESCRIBE, AclPermissionType.ALLOW))))
                    .all()
                    .get();
            await().until(() ->
                    !admin.describeAcls(AclBindingFilter.ANY).values().get().isEmpty());

            assertThat(Run.of("discover", "--bootstrap-servers", kafka.bootstrapServers(), "--samples", 4)
                            .succeeded())
                    .containsSubsequence(
                            "name: closed",
                            "# This login may not read the topic.",
                            "codec: binary",
                            "name: open",
                            "kept BIGINT")
                    .doesNotContain("lost");
        }
    }

    private static void fill(KafkaConnection kafka, List<Format> formats) {
        Messages keys = Messages.of(Format.binary().withSchema("BIGINT"));
        try (Cluster cluster = new Cluster(kafka);
                KafkaProducer<byte[], byte[]> producer = Clients.producer(kafka)) {
            cluster.create(IntStream.range(0, TOPICS)
                    .mapToObj(topic -> new NewTopic("t" + topic, 3, (short) 1))
                    .toList());
            for (int topic = 0; topic < TOPICS; topic++) {
                Messages values =
                        Messages.of(formats.get(topic % formats.size()).withSchema(ORDER), "t" + topic, Side.VALUE);
                for (long id = 0; id < MESSAGES; id++) {
                    Map<String, Object> order = Map.of(
                            "id",
                            id,
                            "customer",
                            "Ann " + id,
                            "total",
                            id * 0.25,
                            "placed",
                            Instant.ofEpochSecond(id),
                            "paid",
                            true);
                    producer.send(new ProducerRecord<>("t" + topic, keys.serialize(id), values.serialize(order)));
                }
            }
        }
    }
}
