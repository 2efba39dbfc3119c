package dev.polytopic.kafka.internal;

import dev.polytopic.connection.KafkaConnection;
import java.util.Optional;
import java.util.ServiceLoader;

/** Supplies credentials that only Spark has, such as delegation tokens. Found by {@link ServiceLoader}. */
public interface LoginProvider {
    /** The one beside core's own classes, if there is one. */
    Optional<LoginProvider> FOUND = ServiceLoader.load(LoginProvider.class, LoginProvider.class.getClassLoader())
            .findFirst();

    /** The connection with the login that holds now. A login may be replaced before it expires, so ask anew for each client. */
    static KafkaConnection current(KafkaConnection kafka) {
        return FOUND.map(provider -> provider.addTo(kafka)).orElse(kafka);
    }

    /** The connection with this provider's login for its brokers, or as it is if there is none. */
    KafkaConnection addTo(KafkaConnection kafka);
}
