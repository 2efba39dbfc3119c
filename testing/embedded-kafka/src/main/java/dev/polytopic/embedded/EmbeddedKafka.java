package dev.polytopic.embedded;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A real single-node KRaft broker on loopback, for tests and demos. Thread-safe.
 *
 * <p>It runs in a child JVM that stops when this one ends, however this one ends. Topics are not created on first use.
 * Consumer groups and transactions work. The caller's class path may hold any version of kafka-clients.
 */
public final class EmbeddedKafka implements AutoCloseable {
    private final DataFolder folder;
    private final BrokerSettings settings;
    private final List<String> javaCommand;
    private @Nullable BrokerProcess process;
    private boolean closed;

    private EmbeddedKafka(DataFolder folder, BrokerSettings settings, List<String> javaCommand) {
        this.folder = folder;
        this.settings = settings;
        this.javaCommand = javaCommand;
    }

    /** Starts a broker on a free port, with a temporary data folder. Returns when it serves clients. */
    public static EmbeddedKafka start() {
        return builder().start();
    }

    /** A builder for a broker with settings. */
    public static Builder builder() {
        return new Builder();
    }

    /** The plaintext listener, as {@code 127.0.0.1:port}. */
    public String bootstrapServers() {
        return bootstrapServers(BrokerSettings.PLAINTEXT);
    }

    /** A listener that was added with {@link Builder#listener}, as {@code 127.0.0.1:port}. */
    public String bootstrapServers(String listener) {
        return settings.addressOf(listener);
    }

    /** The file that holds the broker's warnings and errors. */
    public Path logFile() {
        return folder.logFile();
    }

    /** Ends the broker at once, as a crash would. Its data stays for {@link #restart()}. */
    public synchronized void kill() {
        if (process != null) {
            process.kill();
            process = null;
        }
    }

    /**
     * Starts the broker again with the same ports and data, after stopping it if it runs.
     *
     * @throws IllegalStateException if this was closed, or the broker cannot start
     */
    public synchronized void restart() {
        if (closed) {
            throw new IllegalStateException("the broker was closed; start a new one");
        }
        stop();
        process = BrokerProcess.start(javaCommand, folder, settings.toProperties(folder.topicsFolder()));
    }

    /** Waits until the broker has stopped, for whatever reason. */
    public void awaitStop() throws InterruptedException {
        BrokerProcess current;
        synchronized (this) {
            current = process;
        }
        if (current != null) {
            current.awaitExit();
        }
    }

    /** Stops the broker, and deletes its data if the folder is temporary. Later calls do nothing. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        if (folder.isTemporary()) {
            kill();
        } else {
            stop();
        }
        folder.release();
    }

    private void stop() {
        if (process != null) {
            process.stop();
            process = null;
        }
    }

    /** The settings of a broker. Not thread-safe. */
    public static final class Builder {
        private final Map<String, String> properties = new LinkedHashMap<>();
        private final Map<String, String> protocolsByListener = new LinkedHashMap<>();
        private final List<String> jvmOptions = new ArrayList<>();
        private String classPath = System.getProperty("java.class.path");
        private @Nullable Path dataFolder;
        private int port;

        private Builder() {}

        /** Keeps the data in a folder, which is created, or reopened with its topics. One broker uses it at a time. */
        public Builder dataFolder(Path folder) {
            dataFolder = folder;
            return this;
        }

        /** The port of the plaintext listener; 0, the default, takes a free one. */
        public Builder port(int number) {
            if (number < 0 || number > 65_535) {
                throw new IllegalArgumentException("expected a port from 0 to 65535, found " + number);
            }
            port = number;
            return this;
        }

        /** A broker property, under Kafka's own name. It overrides the defaults. */
        public Builder property(String name, String value) {
            properties.put(name, value);
            return this;
        }

        /** Several broker properties. */
        public Builder properties(Map<String, String> more) {
            properties.putAll(more);
            return this;
        }

        /** One more listener on a free port, with a security protocol such as {@code SASL_SSL}. */
        public Builder listener(String name, String securityProtocol) {
            protocolsByListener.put(name, securityProtocol);
            return this;
        }

        /** An option for the broker's JVM, such as {@code -Xmx1g}. It overrides the defaults. */
        public Builder jvmOption(String option) {
            jvmOptions.add(option);
            return this;
        }

        /** The class path of the broker's JVM: this module and its dependencies. By default it is this JVM's. */
        public Builder classPath(String entries) {
            classPath = entries;
            return this;
        }

        /**
         * Starts the broker, and returns when it serves clients.
         *
         * @throws IllegalStateException if the port is taken, another broker holds the folder, or Kafka cannot start
         */
        public EmbeddedKafka start() {
            BrokerSettings settings = new BrokerSettings(port, protocolsByListener, properties);
            DataFolder folder = dataFolder == null ? DataFolder.temporary() : DataFolder.kept(dataFolder);
            List<String> command =
                    BrokerProcess.javaCommand(jvmOptions, folder.clientsJar() + File.pathSeparator + classPath);
            EmbeddedKafka kafka = new EmbeddedKafka(folder, settings, command);
            try {
                kafka.restart();
                return kafka;
            } catch (RuntimeException e) {
                kafka.close();
                throw e;
            }
        }
    }
}
