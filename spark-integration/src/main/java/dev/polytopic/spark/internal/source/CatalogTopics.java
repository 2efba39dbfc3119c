package dev.polytopic.spark.internal.source;

import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Connector;
import dev.polytopic.spark.internal.options.OptionTable;
import dev.polytopic.spark.internal.options.Options;
import dev.polytopic.validation.internal.Problems;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.connector.catalog.Table;
import org.jspecify.annotations.Nullable;

/** The tables of a catalog. A model is read once, and a registry is asked for each statement. */
public final class CatalogTopics {
    private final String prefix;
    private Map<String, String> settings;
    private @Nullable TopicSet topics;

    /** The options are checked when a table is first asked for. */
    public CatalogTopics(String catalog, Map<String, String> given) {
        prefix = "spark.sql.catalog." + catalog + ".";
        settings = Secrets.revealed(given);
        refresh();
    }

    public List<String> names() {
        Connector.requireClient();
        return PlainErrors.of(() -> topics().names());
    }

    public synchronized Optional<Table> table(String name) {
        Connector.require();
        return PlainErrors.of(() -> {
            TopicSet now = topics();
            return now.find(name)
                    .filter(topic -> now.passesPattern(topic.name()))
                    .map(topic -> new TopicTable(now.ofRead(), now, topic));
        });
    }

    /** Makes the next statement reload the model. */
    public synchronized void forget() {
        topics = null;
    }

    /** Spark passes a catalog its options only once. Rereading them lets SET change txnVersion or the mode. */
    private void refresh() {
        Map<String, String> now = Secrets.takeSettingsUnder(prefix);
        if (!now.isEmpty() && !now.equals(settings)) {
            settings = now;
            topics = null;
        }
    }

    private Options options() {
        // _error is a hidden column, so under PERMISSIVE a bad message would look like a row of nulls.
        return Options.NONE
                .with(OptionTable.MODE, Mode.FAILFAST.name())
                .with(Secrets.optionsOf(settings).given());
    }

    private synchronized TopicSet topics() {
        refresh();
        if (topics == null) {
            Options options = options();
            Problems problems = new Problems();
            TopicSet.check(options, problems);
            Optional<TopicSet> described = problems.attempt(() -> new TopicSet(options));
            problems.throwIfAny();
            topics = described.orElseThrow();
        }
        return topics;
    }
}
