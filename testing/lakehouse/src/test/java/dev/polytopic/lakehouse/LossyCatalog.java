package dev.polytopic.lakehouse;

import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.hadoop.HadoopCatalog;

/** Hadoop's catalog, which can make a commit and then report an error, as a REST catalog does when an answer is lost. */
public final class LossyCatalog extends HadoopCatalog {
    static final AtomicReference<RuntimeException> NEXT_ANSWER = new AtomicReference<>();

    /** A job whose tables are in a new catalog of this kind. */
    static Job jobIn(Path folder) {
        String catalog = Servers.unique("lossy");
        Map.of(
                        "",
                        "org.apache.iceberg.spark.SparkCatalog",
                        ".catalog-impl",
                        LossyCatalog.class.getName(),
                        ".warehouse",
                        folder.toString())
                .forEach((name, value) -> Servers.SPARK.conf().set("spark.sql.catalog." + catalog + name, value));
        return new Job(Formats.ICEBERG, catalog + ".raw");
    }

    @Override
    protected TableOperations newTableOps(TableIdentifier identifier) {
        TableOperations real = super.newTableOps(identifier);
        return (TableOperations) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {TableOperations.class}, (proxy, method, arguments) -> {
                    Object result = method.invoke(real, arguments);
                    RuntimeException answer = method.getName().equals("commit") ? NEXT_ANSWER.getAndSet(null) : null;
                    if (answer != null) {
                        throw answer;
                    }
                    return result;
                });
    }
}
