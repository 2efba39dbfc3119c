package dev.polytopic.kafka.internal;

import static java.util.Objects.requireNonNull;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.validation.internal.Problems;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTransactionsResult;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/** The driver's admin calls to Kafka. Every failure is a {@link KafkaAccessException}, within a bounded time. */
public final class Cluster implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(20);
    private static final Duration OUTAGE = Duration.ofMinutes(3);
    private static final Duration PAUSE = Duration.ofMillis(10);

    private final KafkaConnection kafka;
    private final KafkaConnection login;
    private final Admin admin;

    /** Connects and logs in. */
    public Cluster(KafkaConnection kafka) {
        this(kafka, checked(LoginProvider.current(kafka)), TIMEOUT);
    }

    private Cluster(KafkaConnection kafka, KafkaConnection login, Duration timeout) {
        this.kafka = kafka;
        this.login = login;
        admin = Clients.admin(login, timeout);
    }

    /** With a longer timeout, so that a running job waits out a broker's restart as Spark's own clients do. */
    public static Cluster patient(KafkaConnection kafka) {
        return new Cluster(kafka, LoginProvider.current(kafka), OUTAGE);
    }

    /** This client or, if Spark has renewed the delegation token, a new {@link #patient} one that uses it. */
    public Cluster withPresentToken() {
        if (login.equals(LoginProvider.current(kafka))) {
            return this;
        }
        close();
        return patient(kafka);
    }

    /** Connects, asks and disconnects. */
    public static <T> T ask(KafkaConnection kafka, Function<Cluster, T> question) {
        try (Cluster cluster = new Cluster(kafka)) {
            return question.apply(cluster);
        }
    }

    private static KafkaConnection checked(KafkaConnection kafka) {
        kafka.check(TIMEOUT);
        return kafka;
    }

    /** A topic's id, which changes when it is deleted and made again; empty on a cluster that has none. */
    public static String idOf(TopicDescription topic) {
        Uuid id = topic.topicId();
        return id == null || id.equals(Uuid.ZERO_UUID) ? "" : id.toString();
    }

    /** The names of all topics but Kafka's own. */
    public Set<String> topicNames() {
        return await(admin.listTopics().names(), "list the topics");
    }

    /** How many brokers are up. */
    public int brokerCount() {
        return await(admin.describeCluster().nodes(), "list the brokers").size();
    }

    /** Those of these topics that exist, by name. Creates none. */
    public Map<String, TopicDescription> describe(Collection<String> topics) {
        return describe(topics, new DescribeTopicsOptions());
    }

    /** As {@link #describe}, with what the login may do to each. */
    public Map<String, TopicDescription> describeWithRights(Collection<String> topics) {
        return describe(topics, new DescribeTopicsOptions().includeAuthorizedOperations(true));
    }

    /** Waits until the commits of these transactional ids are visible. An id that cannot be described is skipped. */
    public void awaitTransactions(Collection<String> ids) {
        Set<String> pending = new HashSet<>(ids);
        untilSettled(
                () -> {
                    DescribeTransactionsResult states = admin.describeTransactions(List.copyOf(pending));
                    pending.removeIf(id -> !states.description(id)
                            .toCompletionStage()
                            .handle((found, unknown) ->
                                    found != null && found.state() == TransactionState.PREPARE_COMMIT)
                            .toCompletableFuture()
                            .join());
                    return Optional.of(pending).filter(Set::isEmpty);
                },
                "the write is committed, and readers cannot see it yet");
    }

    private Map<String, TopicDescription> describe(Collection<String> topics, DescribeTopicsOptions options) {
        Map<String, TopicDescription> found = new TreeMap<>();
        admin.describeTopics(topics, options)
                .topicNameValues()
                .forEach((name, future) -> unless(
                                UnknownTopicOrPartitionException.class::isInstance,
                                () -> await(future, "describe the topic " + name))
                        .ifPresent(topic -> found.put(name, topic)));
        return found;
    }

    /** The partitions of a topic. */
    public static List<TopicPartition> partitionsOf(TopicDescription topic) {
        return IntStream.range(0, topic.partitions().size())
                .mapToObj(partition -> new TopicPartition(topic.name(), partition))
                .toList();
    }

    /** One kind of offset for each partition. */
    public Map<TopicPartition, Long> offsets(Collection<TopicPartition> partitions, OffsetSpec kind) {
        return offsets(each(partitions, kind));
    }

    /** The same request for each partition. */
    public static Map<TopicPartition, OffsetSpec> each(Collection<TopicPartition> partitions, OffsetSpec kind) {
        return partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> kind));
    }

    /** The offsets asked for; -1 for a time after the last message. Unless set otherwise, the end is the last stable offset. */
    public Map<TopicPartition, Long> offsets(Map<TopicPartition, OffsetSpec> wanted) {
        return offsets(
                wanted,
                Clients.readsCommitted(kafka) ? IsolationLevel.READ_COMMITTED : IsolationLevel.READ_UNCOMMITTED);
    }

    /** The same, with the messages of open transactions. */
    public Map<TopicPartition, Long> uncommittedOffsets(Map<TopicPartition, OffsetSpec> wanted) {
        return offsets(wanted, IsolationLevel.READ_UNCOMMITTED);
    }

    private Map<TopicPartition, Long> offsets(Map<TopicPartition, OffsetSpec> wanted, IsolationLevel isolation) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        if (!wanted.isEmpty()) {
            await(admin.listOffsets(wanted, new ListOffsetsOptions(isolation)).all(), "list offsets")
                    .forEach((partition, result) -> offsets.put(partition, result.offset()));
        }
        return offsets;
    }

    /** The latest time that each partition has held. A broker before 3.0 does not tell. */
    public Map<TopicPartition, Long> latestTimes(Collection<TopicPartition> partitions) {
        Map<TopicPartition, Long> times = new HashMap<>();
        unless(
                        UnsupportedVersionException.class::isInstance,
                        () -> await(
                                admin.listOffsets(each(partitions, OffsetSpec.maxTimestamp()))
                                        .all(),
                                "list offsets"))
                .ifPresent(found -> found.forEach((partition, result) -> times.put(partition, result.timestamp())));
        return times;
    }

    /** A group's committed offsets, as they are now. */
    public Map<TopicPartition, OffsetAndMetadata> committed(String group) {
        return await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata(), "read the group " + group);
    }

    /** Sets some offsets of a group. The broker refuses that while the group has members. */
    public void commit(String group, Map<TopicPartition, OffsetAndMetadata> offsets) {
        await(admin.alterConsumerGroupOffsets(group, offsets).all(), "commit to the group " + group);
    }

    /** A group's committed offsets, once no transaction is pending on them and the expected partitions are there. */
    public Map<TopicPartition, OffsetAndMetadata> groupOffsets(String group, Set<TopicPartition> expected) {
        ListConsumerGroupOffsetsOptions stable = new ListConsumerGroupOffsetsOptions().requireStable(true);
        // A partition with a pending commit is omitted from the stable answer, and would look as if it was never read.
        return untilSettled(
                () -> {
                    Set<TopicPartition> known = committed(group).keySet();
                    Map<TopicPartition, OffsetAndMetadata> offsets = await(
                            admin.listConsumerGroupOffsets(group, stable).partitionsToOffsetAndMetadata(),
                            "read the group " + group);
                    return Optional.of(offsets)
                            .filter(found -> found.keySet().containsAll(known)
                                    && found.keySet().containsAll(expected));
                },
                "a commit to the group " + group + " is still pending");
    }

    /** The connection, for producers to the topics whose names pass a test. */
    public KafkaConnection forWritingTo(Predicate<String> topics) {
        return Clients.withBatchesWithin(messageLimits(topics), kafka);
    }

    /** The size limits of the topics whose names pass a test. */
    public MessageLimits messageLimits(Predicate<String> topics) {
        List<String> names = topicNames().stream().filter(topics).toList();
        Map<String, Integer> limits = new HashMap<>();
        setting("max.message.bytes", names).forEach((topic, limit) -> limits.put(topic, Integer.valueOf(limit)));
        return new MessageLimits(limits, limits.size() == names.size());
    }

    /** One config of some topics. A login may lack DescribeConfigs, so a topic that denies it is left out. */
    public Map<String, String> setting(String name, Collection<String> topics) {
        List<ConfigResource> resources = topics.stream()
                .map(topic -> new ConfigResource(ConfigResource.Type.TOPIC, topic))
                .toList();
        Predicate<Throwable> isKeptBack =
                cause -> cause instanceof ApiException && !(cause instanceof TimeoutException);
        Map<String, String> values = new HashMap<>();
        admin.describeConfigs(resources)
                .values()
                .forEach((topic, config) -> unless(isKeptBack, () -> await(config, "read a topic's settings"))
                        .map(settings -> settings.get(name))
                        .map(ConfigEntry::value)
                        .ifPresent(value -> values.put(topic.name(), value)));
        return values;
    }

    /** Reports the topics that the broker would refuse to create. Creates none. */
    public void checkCreatable(Collection<NewTopic> topics, Problems problems) {
        refusalsOf(topics)
                .forEach((name, refusal) ->
                        problems.at(name).add("the broker will not create the topic: " + refusal.getMessage()));
    }

    private Map<String, Throwable> refusalsOf(Collection<NewTopic> topics) {
        Map<String, Throwable> refusals = new TreeMap<>();
        admin.createTopics(topics, new CreateTopicsOptions().validateOnly(true))
                .values()
                .forEach((name, future) -> {
                    try {
                        awaitCreation(name, future);
                    } catch (KafkaAccessException e) {
                        if (e.getCause() instanceof RetriableException) {
                            throw e;
                        }
                        refusals.put(name, requireNonNull(e.getCause()));
                    }
                });
        return refusals;
    }

    /** Creates topics, and waits until they take messages. One that somebody else has just created is fine. */
    public void create(Collection<NewTopic> topics) {
        admin.createTopics(topics).values().forEach(this::awaitCreation);
        List<String> names = topics.stream().map(NewTopic::name).toList();
        untilSettled(() -> endsOf(names), "new topics did not appear");
    }

    /** Empty while a broker that is asked does not know a topic yet. Brokers learn of it at different times. */
    private Optional<Map<TopicPartition, Long>> endsOf(List<String> topics) {
        Map<String, TopicDescription> found = describe(topics);
        List<TopicPartition> partitions = found.values().stream()
                .flatMap(topic -> partitionsOf(topic).stream())
                .toList();
        return found.size() < topics.size()
                ? Optional.empty()
                : unless(
                        UnknownTopicOrPartitionException.class::isInstance,
                        () -> offsets(partitions, OffsetSpec.latest()));
    }

    /** Creates a topic with the broker's default size, unless it exists. */
    public void createIfMissing(String topic, Map<String, String> config) {
        createIfMissing(List.of(ofDefaultSize(topic, config)));
    }

    /** Creates a topic in the first of some forms that the cluster allows, unless it exists. */
    public void createIfMissing(List<NewTopic> forms) {
        NewTopic last = forms.get(forms.size() - 1);
        if (describe(List.of(last.name())).isEmpty()) {
            create(List.of(forms.stream()
                    .filter(form -> form.equals(last) || !refuses(form))
                    .findFirst()
                    .orElseThrow()));
        }
    }

    /** A topic with the broker's default numbers of partitions and replicas. */
    public static NewTopic ofDefaultSize(String topic, Map<String, String> config) {
        return new NewTopic(topic, Optional.empty(), Optional.empty()).configs(config);
    }

    /** The settings for a dead-letter topic, should it be missing. */
    public Map<String, String> deadLetterConfig(String topic) {
        boolean exists = !describe(List.of(topic)).isEmpty();
        return DeadLetterSize.largest(topic, config -> !exists && refuses(ofDefaultSize(topic, config)));
    }

    /** Whether the cluster rejects a new topic's settings. Other failures are left for the real creation. */
    private boolean refuses(NewTopic topic) {
        Throwable refusal = refusalsOf(List.of(topic)).get(topic.name());
        return refusal != null && !(refusal instanceof AuthorizationException);
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }

    private void awaitCreation(String name, KafkaFuture<Void> future) {
        unless(TopicExistsException.class::isInstance, () -> await(future, "create the topic " + name));
    }

    /** The result of a call, or empty if it fails for a cause that the caller expects. */
    private static <T> Optional<T> unless(Predicate<Throwable> isExpected, Supplier<T> question) {
        try {
            return Optional.ofNullable(question.get());
        } catch (KafkaAccessException e) {
            if (e.getCause() == null || !isExpected.test(e.getCause())) {
                throw e;
            }
            return Optional.empty();
        }
    }

    private <T> T untilSettled(Supplier<Optional<T>> attempt, String failure) {
        Instant deadline = Instant.now().plus(TIMEOUT);
        Optional<T> result = attempt.get();
        while (result.isEmpty() && Instant.now().isBefore(deadline)) {
            LockSupport.parkNanos(PAUSE.toNanos());
            result = attempt.get();
        }
        return result.orElseThrow(
                () -> new KafkaAccessException(kafka + ": " + failure, new TimeoutException(failure)));
    }

    private <T> T await(KafkaFuture<T> future, String action) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            String reason = cause instanceof TimeoutException ? "it did not answer in time" : cause.getMessage();
            throw new KafkaAccessException("cannot " + action + " on " + kafka + ": " + reason, cause);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaAccessException("interrupted while trying to " + action, e);
        }
    }
}
