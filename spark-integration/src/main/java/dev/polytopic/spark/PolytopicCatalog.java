package dev.polytopic.spark;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.source.CatalogTopics;
import dev.polytopic.validation.ValidationException;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * Topics as tables: {@code spark.sql.catalog.kafka=dev.polytopic.spark.PolytopicCatalog}. It takes the data source's
 * options. Its tables are those of the {@code model} or, without one, those of the registry at {@code registryUrl}.
 * They can be read and appended to, in batches and streams; every other change is refused. Thread-safe once initialized.
 */
public final class PolytopicCatalog implements TableCatalog {
    private String name = "";

    private @Nullable CatalogTopics topics;

    /** For Spark, which makes it by name. */
    public PolytopicCatalog() {}

    @Override
    public void initialize(String catalogName, CaseInsensitiveStringMap options) {
        name = catalogName;
        topics = new CatalogTopics(name, options.asCaseSensitiveMap());
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Identifier[] listTables(String[] namespace) {
        String prefix = Stream.of(namespace).map(part -> part + ".").collect(Collectors.joining());
        return topics().names().stream()
                .filter(topic -> topic.startsWith(prefix))
                .map(topic -> Identifier.of(namespace, topic.substring(prefix.length())))
                .toArray(Identifier[]::new);
    }

    /** A topic's dots need no backticks: {@code kafka.shop.orders} is the topic {@code shop.orders}. */
    @Override
    public Table loadTable(Identifier table) throws NoSuchTableException {
        String topic = Stream.concat(Stream.of(table.namespace()), Stream.of(table.name()))
                .collect(Collectors.joining("."));
        return topics().table(topic).orElseThrow(() -> new NoSuchTableException(table));
    }

    /** Reloads the model, for {@code REFRESH TABLE}. */
    @Override
    public void invalidateTable(Identifier table) {
        topics().forget();
    }

    @Override
    @SuppressWarnings("deprecation") // Its successors all lead here, on every Spark.
    public Table createTable(
            Identifier table, StructType schema, Transform[] partitioning, Map<String, String> properties) {
        throw refusal("has no table " + table + " and cannot create one", "add the topic to the model or the registry");
    }

    @Override
    public Table alterTable(Identifier table, TableChange... changes) {
        throw refusal("cannot alter " + table, "change its schema in the model or the registry");
    }

    @Override
    public boolean dropTable(Identifier table) {
        throw refusal("cannot drop " + table, "delete a topic with Kafka's own tools");
    }

    @Override
    public void renameTable(Identifier table, Identifier newName) {
        throw refusal("cannot rename " + table, "give the topic an alias in the model");
    }

    private ValidationException refusal(String what, String instead) {
        return new ValidationException("the catalog " + name + " " + what + "; " + instead);
    }

    private CatalogTopics topics() {
        return requireNonNull(topics, "the catalog is not initialized");
    }
}
