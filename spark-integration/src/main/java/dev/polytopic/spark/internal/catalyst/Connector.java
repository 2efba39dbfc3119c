package dev.polytopic.spark.internal.catalyst;

import dev.polytopic.validation.ValidationException;
import org.apache.spark.package$;
import scala.util.Properties;

/**
 * Gives a clear error when Spark's Kafka connector is missing, since neither Spark's download nor our jars include it.
 * This class refers to no Kafka class, so that it loads without them.
 */
public final class Connector {
    private static final String SOURCE = "org/apache/spark/sql/kafka010/KafkaSourceProvider.class";
    private static final String CLIENT = "org/apache/kafka/clients/admin/Admin.class";

    private Connector() {}

    /** Fails with what to add, unless we can find Spark's Kafka source and Kafka's client. */
    public static void require() {
        if (Connector.class.getResource("/" + SOURCE) == null) {
            throw new ValidationException("Spark's Kafka connector is not on the class path; add " + artifact()
                    + " to the job's dependencies, or to spark-submit with --packages");
        }
        requireClient();
    }

    /** Fails with what to add, unless we can find Kafka's client. */
    public static void requireClient() {
        if (Connector.class.getResource("/" + CLIENT) == null) {
            throw new ValidationException("Kafka's client is not on the class path that holds Polytopic; add "
                    + artifact() + " there, with its dependencies");
        }
    }

    private static String artifact() {
        String scala = Properties.versionNumberString().replaceFirst("^(\\d+\\.\\d+).*", "$1");
        return "org.apache.spark:spark-sql-kafka-0-10_" + scala + ":" + package$.MODULE$.SPARK_VERSION();
    }
}
