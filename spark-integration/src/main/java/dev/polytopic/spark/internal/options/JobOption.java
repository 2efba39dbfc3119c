package dev.polytopic.spark.internal.options;

import dev.polytopic.codec.Option;
import dev.polytopic.validation.ValidationException;
import java.util.Collection;
import java.util.Collections;
import java.util.Set;
import java.util.function.Function;

/**
 * One row of the {@link OptionTable}.
 *
 * @param declared its name, default and meaning
 * @param parser throws a {@link ValidationException} that names the option, for an invalid value
 * @param scopes what it applies to
 */
public record JobOption<T>(Option<T> declared, Function<String, T> parser, Set<Scope> scopes) {
    /** What an option applies to. */
    public enum Scope {
        /** Where the topics, the model and the checkpoint are. */
        SOURCE,
        /** How a read turns records into rows. */
        DECODE,
        /** What a read takes from Kafka, and what it sends back. */
        FETCH,
        /** The same, for the options that Spark's Kafka connector gets. */
        CONNECTOR,
        WRITE,
        /** Where ingest keeps its tables, and how. */
        INGEST,
        /** How a write's string columns spell numbers and times. */
        TEXT
    }

    public String name() {
        return declared.name();
    }

    public boolean appliesTo(Collection<Scope> some) {
        return !Collections.disjoint(scopes, some);
    }
}
