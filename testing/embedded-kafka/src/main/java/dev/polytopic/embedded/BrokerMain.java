package dev.polytopic.embedded;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.slf4j.LoggerFactory;

/** The broker's JVM. It reports on standard output, and lives until its standard input closes. */
final class BrokerMain {
    static final String READY = "ready";
    static final String FAILED = "failed: ";
    static final String TEMPORARY = "temporary";

    private static final long STOP_SECONDS = 30;

    private BrokerMain() {}

    /** Takes the settings file, and whether the folder around it is temporary. */
    public static void main(String[] arguments) throws IOException {
        Path settings = Path.of(arguments[0]).toAbsolutePath();
        CompletableFuture<KafkaRaftServer> server = CompletableFuture.supplyAsync(() -> startOrHalt(settings));
        // Ctrl-C reaches this JVM too, while the parent may still need the broker to finish its work.
        CompletableFuture<?> never = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(never::join));
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
            server.thenAcceptAsync(KafkaRaftServer::shutdown)
                    .orTimeout(STOP_SECONDS, TimeUnit.SECONDS)
                    .join();
            if (arguments[1].equals(TEMPORARY)) {
                DataFolder.delete(requireNonNull(settings.getParent()));
            }
        } finally {
            Runtime.getRuntime().halt(0);
        }
    }

    private static KafkaRaftServer startOrHalt(Path settings) {
        try {
            KafkaRaftServer server = start(settings);
            System.out.println(READY);
            return server;
        } catch (IOException | RuntimeException | LinkageError e) {
            LoggerFactory.getLogger(BrokerMain.class).error("The broker did not start", e);
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            System.out.println(FAILED + cause);
            Runtime.getRuntime().halt(1);
            throw new AssertionError("halt returned", e);
        }
    }

    private static KafkaRaftServer start(Path settings) throws IOException {
        Properties properties = new Properties();
        try (InputStream in = Files.newInputStream(settings)) {
            properties.load(in);
        }
        if (!Files.exists(Path.of(properties.getProperty("log.dirs"), "meta.properties"))) {
            String[] format = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config", settings.toString()};
            StorageTool.execute(format, System.err);
        }
        KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM);
        server.startup();
        return server;
    }
}
