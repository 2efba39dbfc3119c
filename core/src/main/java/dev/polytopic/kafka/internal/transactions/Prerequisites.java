package dev.polytopic.kafka.internal.transactions;

import static java.util.Objects.requireNonNull;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.Cluster;
import dev.polytopic.validation.internal.Problems;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/** Checks that a cluster can take an exactly-once write before any row is sent, and explains what is missing. */
public final class Prerequisites {
    private static final String RIGHTS = "An exactly-once write needs Write on the transactional ids with the prefix "
            + WriteName.PREFIX + ", Read and Write on the topic " + Ledger.TOPIC
            + " (and Create, until that exists), and Write on its own topics";

    private static final System.Logger LOG = System.getLogger(Prerequisites.class.getName());
    private static final String POLICY = "cleanup.policy";
    private static final String UNCLEAN = "unclean.leader.election.enable";
    private static final String IN_SYNC = "min.insync.replicas";
    private static final short BROKERS_DEFAULT = -1;

    /** Set low, because Kafka never compacts the active segment, and a new writer has to read all of it. */
    private static final String SEGMENT = "segment.bytes";

    private static final Map<String, String> CONFIG =
            Map.of(POLICY, "compact", UNCLEAN, "false", IN_SYNC, "2", SEGMENT, String.valueOf(50 << 20));

    /** The ids of the ledgers whose risks this JVM has warned of. */
    private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

    private Prerequisites() {}

    /**
     * Creates the ledger if it is missing, and checks the rights on it and on some topics.
     *
     * @return the ledger's topic id
     * @throws ValidationException with each right that is missing
     */
    public static String check(Cluster cluster, Collection<String> topics) {
        Problems problems = new Problems();
        TopicDescription ledger = null;
        try {
            cluster.createIfMissing(ledgersByPreference());
            ledger = requireNonNull(
                    cluster.describeWithRights(List.of(Ledger.TOPIC)).get(Ledger.TOPIC));
            require(AclOperation.READ, ledger, problems);
            require(AclOperation.WRITE, ledger, problems);
            cluster.describeWithRights(topics).values().forEach(topic -> require(AclOperation.WRITE, topic, problems));
        } catch (KafkaAccessException e) {
            if (!(e.getCause() instanceof AuthorizationException)) {
                throw e;
            }
            problems.add(String.valueOf(e.getMessage()));
        }
        if (!problems.isEmpty()) {
            problems.add(RIGHTS);
        }
        String policy = settingOf(cluster, POLICY);
        if (!policy.isEmpty() && !policy.equals("compact")) {
            problems.at(Ledger.TOPIC)
                    .add("its cleanup.policy is " + policy
                            + ", so Kafka would forget what was written; set it to compact");
        }
        problems.throwIfAny();
        String id = Cluster.idOf(requireNonNull(ledger));
        if (WARNED.add(id)) {
            warnOfRisks(cluster, policy, ledger.partitions().get(0).replicas().size());
        }
        return id;
    }

    /**
     * Settings to try for a new ledger, the safest first, since a lost entry lets rows be sent twice. Small clusters
     * lack the brokers for three replicas, and managed ones refuse some settings.
     */
    private static List<NewTopic> ledgersByPreference() {
        List<List<String>> refusable = List.of(
                List.of(),
                List.of(SEGMENT),
                List.of(UNCLEAN),
                List.of(SEGMENT, UNCLEAN),
                List.of(SEGMENT, UNCLEAN, IN_SYNC));
        List<NewTopic> ledgers = new ArrayList<>();
        for (short replicas : new short[] {3, 2, BROKERS_DEFAULT}) {
            for (List<String> refused : refusable) {
                Map<String, String> config = new HashMap<>(CONFIG);
                config.keySet().removeIf(name -> refused.contains(name) || (name.equals(IN_SYNC) && replicas < 3));
                ledgers.add(new NewTopic(Ledger.TOPIC, 1, replicas).configs(config));
            }
        }
        return ledgers;
    }

    private static void warnOfRisks(Cluster cluster, String policy, int replicas) {
        List<String> risks = new ArrayList<>();
        if (policy.isEmpty()) {
            risks.add("without DescribeConfigs, the login cannot check that its cleanup.policy is compact");
        }
        if (settingOf(cluster, UNCLEAN).equals("true")) {
            risks.add("its " + UNCLEAN + " is true");
        }
        if (replicas == 1 && cluster.brokerCount() > 1) {
            risks.add("it has one replica");
        }
        if (replicas > 2 && settingOf(cluster, IN_SYNC).equals("1")) {
            risks.add("its " + IN_SYNC + " is 1");
        }
        risks.forEach(risk -> LOG.log(
                System.Logger.Level.WARNING,
                "The topic " + Ledger.TOPIC + " may lose entries, and rows would then be sent twice: " + risk));
    }

    /** A setting of the ledger's topic; empty if the cluster does not reveal it. */
    private static String settingOf(Cluster cluster, String name) {
        return cluster.setting(name, List.of(Ledger.TOPIC)).getOrDefault(Ledger.TOPIC, "");
    }

    /** Turns a failure of {@code initTransactions} into an error that says what to change. */
    static DeliveryException cannotBegin(KafkaConnection kafka, KafkaException failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String advice = cause instanceof AuthorizationException
                ? RIGHTS
                : cause instanceof TimeoutException || cause instanceof UnsupportedVersionException
                        ? "The cluster must have transactions. One with fewer than three brokers needs lower values of"
                                + " transaction.state.log.replication.factor and transaction.state.log.min.isr"
                        : "The client's transaction.timeout.ms may not exceed the broker's transaction.max.timeout.ms";
        return new DeliveryException(
                "cannot begin a transaction on " + kafka + ": "
                        + String.valueOf(cause.getMessage()).replaceFirst("\\.$", "") + ". " + advice,
                failure);
    }

    /** Some brokers do not report authorized operations. A missing right then shows only when the write runs. */
    private static void require(AclOperation right, TopicDescription topic, Problems problems) {
        if (topic.authorizedOperations() != null
                && !topic.authorizedOperations().isEmpty()
                && !topic.authorizedOperations().contains(right)) {
            problems.at(topic.name()).add("the login lacks the right " + right);
        }
    }
}
