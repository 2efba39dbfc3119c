package dev.polytopic.lakehouse;

import dev.polytopic.ingest.internal.delta.DeltaFormat;
import dev.polytopic.ingest.internal.iceberg.IcebergFormat;
import dev.polytopic.ingest.internal.lake.LakeTable;
import dev.polytopic.ingest.internal.lake.TableAddress;
import dev.polytopic.ingest.internal.lake.TableFormat;
import dev.polytopic.internal.convert.PartitionField;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** A real table format, with a hook around each commit. It stands in for a kill at a chosen step. */
public abstract class FaultyFormat implements TableFormat {
    /** Gets each commit with its table's name, and must run it or throw. */
    static volatile BiConsumer<String, Runnable> around = (table, commit) -> commit.run();

    private final TableFormat real;

    FaultyFormat(TableFormat real) {
        this.real = real;
    }

    /** Found by its service file. */
    public static final class OfIceberg extends FaultyFormat {
        public OfIceberg() {
            super(new IcebergFormat());
        }
    }

    /** Found by its service file. */
    public static final class OfDelta extends FaultyFormat {
        public OfDelta() {
            super(new DeltaFormat());
        }
    }

    /** Lets so many commits through, and fails all after them. */
    static void dieAfter(int commits) {
        AtomicInteger left = new AtomicInteger(commits);
        around = (table, commit) -> {
            if (left.getAndDecrement() <= 0) {
                throw new IllegalStateException("killed");
            }
            commit.run();
        };
    }

    static void heal() {
        around = (table, commit) -> commit.run();
    }

    @Override
    public String name() {
        return "faulty-" + real.name();
    }

    @Override
    public void require(SparkSession spark) {
        real.require(spark);
    }

    @Override
    public List<String> mount(SparkSession spark, String folder) {
        return real.mount(spark, folder);
    }

    @Override
    public void checkPartitioning(StructType columns, List<PartitionField> fields) {
        real.checkPartitioning(columns, fields);
    }

    @Override
    public Map<String, String> properties(boolean isMaintained) {
        return real.properties(isMaintained);
    }

    @Override
    public Optional<LakeTable> load(TableAddress address) {
        return real.load(address).map(table -> hooked(LakeTable.class, table, address.toString()));
    }

    private static <T> T hooked(Class<T> type, T target, String table) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    if (method.getName().equals("equals")) {
                        return proxy == arguments[0];
                    }
                    if (Set.of("append", "merge", "upsert", "commit").contains(method.getName())) {
                        around.accept(table, () -> invoke(method, target, arguments));
                        return null;
                    }
                    Object result = invoke(method, target, arguments);
                    return method.getName().equals("newTaskAppend")
                            ? ((Optional<?>) result)
                                    .map(append ->
                                            hooked(LakeTable.TaskAppend.class, (LakeTable.TaskAppend) append, table))
                            : result;
                }));
    }

    private static Object invoke(Method method, Object target, Object[] arguments) {
        try {
            return method.invoke(target, arguments);
        } catch (ReflectiveOperationException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        }
    }
}
