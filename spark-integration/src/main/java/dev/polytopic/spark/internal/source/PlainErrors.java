package dev.polytopic.spark.internal.source;

import dev.polytopic.connection.KafkaAccessException;
import dev.polytopic.registry.RegistryException;
import java.util.function.Supplier;

/**
 * Rethrows connection failures during setup as {@link IllegalArgumentException}. PySpark prints only the message of
 * those, instead of a Java stack trace, and the cause is usually a wrong option anyway.
 */
public final class PlainErrors {
    private PlainErrors() {}

    public static <T> T of(Supplier<T> step) {
        try {
            return step.get();
        } catch (KafkaAccessException | RegistryException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }
}
