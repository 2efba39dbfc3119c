package dev.polytopic.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.spark.internal.catalyst.FastPaths;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Our classes run where Spark's private ones are missing, as a vendor's Spark may have moved them. It needs its own JVM. */
class ChangedSparkIT {
    private static final ClassLoader SPARKS = ChangedSparkIT.class.getClassLoader();
    private static final Set<String> MOVED = Set.of(
            "org.apache.spark.sql.kafka010.KafkaBatchInputPartition",
            "org.apache.spark.sql.kafka010.KafkaOffsetRange",
            "org.apache.spark.sql.kafka010.consumer.KafkaDataConsumer",
            "org.apache.spark.sql.kafka010.consumer.FetchedData",
            "org.apache.spark.sql.kafka010.producer.InternalKafkaProducerPool$",
            "org.apache.spark.sql.kafka010.producer.CachedKafkaProducer",
            "org.apache.spark.sql.execution.datasources.v2.DataSourceRDDPartition",
            "org.apache.spark.util.UninterruptibleThread");

    @Test
    void eachMissingPartGivesOneWarningAndTheRowsAreTheSame(@TempDir Path checkpoint) throws Exception {
        ClassLoader ours = new Ours();
        // Spark finds classes through this one, its own among them.
        Thread.currentThread().setContextClassLoader(new ClassLoader(SPARKS) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                return (MOVED.contains(name) ? SPARKS : ours).loadClass(name);
            }
        });
        try (FastPaths paths = new FastPaths()) {
            ours.loadClass(EveryFastPath.class.getName())
                    .getMethod("run", Path.class)
                    .invoke(null, checkpoint);

            assertThat(paths.warnings())
                    .allMatch(warning -> warning.contains("NoClassDefFoundError"))
                    .map(warning -> warning.replaceFirst(".* knows in (.*), so .*", "$1"))
                    .containsExactlyInAnyOrder(
                            "its pool of Kafka producers",
                            "the ranges that its Kafka connector plans",
                            "its pool of Kafka consumers",
                            "the sizes and locations of partitions");
        } finally {
            Thread.currentThread().setContextClassLoader(SPARKS);
        }
    }

    /** Loads Polytopic's classes anew, and keeps the moved ones from them. */
    private static final class Ours extends ClassLoader {
        Ours() {
            super(SPARKS);
        }

        @Override
        protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (MOVED.contains(name)) {
                throw new ClassNotFoundException(name);
            }
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            return name.startsWith("dev.polytopic.") ? findClass(name) : SPARKS.loadClass(name);
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            try (InputStream file = SPARKS.getResourceAsStream(name.replace('.', '/') + ".class")) {
                if (file == null) {
                    throw new ClassNotFoundException(name);
                }
                byte[] code = file.readAllBytes();
                return defineClass(name, code, 0, code.length, ChangedSparkIT.class.getProtectionDomain());
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }
}
