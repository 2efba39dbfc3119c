package dev.polytopic.spark.internal.fetch;

import com.google.auto.service.AutoService;
import dev.polytopic.connection.KafkaConnection;
import dev.polytopic.kafka.internal.LoginProvider;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.kafka010.KafkaConfigUpdater;
import org.apache.spark.kafka010.KafkaTokenUtil$;

/** Gives our own Kafka clients the delegation tokens that Spark gives those of its connector. */
@AutoService(LoginProvider.class)
public final class DelegationTokens implements LoginProvider {
    private static final String SETTINGS = "spark.kafka.clusters.";
    private static final boolean HAS_PROVIDER =
            DelegationTokens.class.getResource("/org/apache/spark/kafka010/KafkaConfigUpdater.class") != null;

    private static volatile boolean sparkMayRun = true;

    /** For a program that starts Spark itself. Until it does, this loads none of Spark's classes just to ask. */
    public static void setSparkMayRun(boolean mayRun) {
        sparkMayRun = mayRun;
    }

    /**
     * In a task, a token outranks the connection's own login, whose keytab may be on the driver alone. On the driver,
     * that login stays, since it may have more rights.
     */
    @Override
    public KafkaConnection addTo(KafkaConnection kafka) {
        return HAS_PROVIDER && (sparkMayRun || isSetForThisJvm()) ? Provider.addTo(kafka) : kafka;
    }

    private static boolean isSetForThisJvm() {
        return System.getProperties().stringPropertyNames().stream().anyMatch(name -> name.startsWith(SETTINGS));
    }

    /** A separate class, so that it is loaded only where Spark's connector is present. */
    private static final class Provider {
        private static final String SERVERS = "bootstrap.servers";
        private static final String PROTOCOL = "security.protocol";

        static KafkaConnection addTo(KafkaConnection kafka) {
            boolean keepsItsLogin =
                    TaskContext.get() == null && kafka.clientProperties().containsKey("sasl.jaas.config");
            SparkEnv running = SparkEnv.get();
            // Spark can use no token without these settings, and looking for one would start Hadoop's login.
            boolean isSet = running == null ? isSetForThisJvm() : running.conf().getAllWithPrefix(SETTINGS).length > 0;
            return keepsItsLogin || !isSet
                    ? kafka
                    : kafka.withProperties(login(kafka, running == null ? new SparkConf() : running.conf()));
        }

        private static Map<String, String> login(KafkaConnection kafka, SparkConf settings) {
            String servers = kafka.bootstrapServers();
            Map<String, String> login = new HashMap<>();
            new KafkaConfigUpdater(
                            "polytopic", new scala.collection.immutable.Map.Map1<String, Object>(SERVERS, servers))
                    .setAuthenticationConfigIfNeeded(
                            KafkaTokenUtil$.MODULE$.findMatchingTokenClusterConfig(settings, servers))
                    .build()
                    .forEach((name, value) -> login.put(name, value.toString()));
            if (kafka.clientProperties().containsKey(PROTOCOL)) {
                login.remove(PROTOCOL);
            }
            return login;
        }
    }
}
