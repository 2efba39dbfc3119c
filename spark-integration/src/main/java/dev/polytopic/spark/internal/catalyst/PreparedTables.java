package dev.polytopic.spark.internal.catalyst;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Map;
import java.util.UUID;
import java.util.WeakHashMap;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * Passes a table object to Spark, whose API takes only a provider's name and string options. The table is kept here
 * under a key that goes into the options, for as long as a reader, a writer or a plan refers to that string instance.
 */
public final class PreparedTables implements TableProvider {
    /** What to pass to {@code format}. */
    public static final String FORMAT = PreparedTables.class.getName();

    private static final String HANDLE = "polytopic.table";
    private static final Map<String, Table> WAITING = Collections.synchronizedMap(new WeakHashMap<>());

    /** For Spark, which makes it by name. */
    public PreparedTables() {}

    /** Registers a table, and returns the options that refer to it. */
    public static Map<String, String> optionsFor(Table table) {
        String handle = UUID.randomUUID().toString();
        WAITING.put(handle, table);
        return Map.of(HANDLE, handle);
    }

    @Override
    @SuppressWarnings("deprecation") // Spark 3.5 has only this way to ask.
    public StructType inferSchema(CaseInsensitiveStringMap options) {
        return tableOf(options).schema();
    }

    @Override
    public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
        return tableOf(options);
    }

    private static Table tableOf(Map<String, String> options) {
        return requireNonNull(WAITING.get(options.get(HANDLE)), "no table has this handle");
    }
}
