package dev.polytopic.embedded;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The folder of one broker's files, locked against other brokers until it is released. */
final class DataFolder {
    // A process loses its lock on a file when it closes any channel to it, so this JVM must not open a second one.
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path root;
    private final boolean temporary;
    private final FileChannel lock;

    private DataFolder(Path root, boolean temporary) {
        this.root = root;
        this.temporary = temporary;
        this.lock = lock(root);
    }

    static DataFolder temporary() {
        try {
            return new DataFolder(Files.createTempDirectory("polytopic-kafka-"), true);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot create a temporary folder for the broker: " + e, e);
        }
    }

    static DataFolder kept(Path folder) {
        try {
            Path root = Files.createDirectories(folder).toRealPath();
            if (root.toString().contains(",")) {
                throw new IllegalStateException("Kafka cannot use " + root + "; choose a path without a comma");
            }
            return new DataFolder(root, false);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot create the broker's folder " + folder + ": " + e, e);
        }
    }

    static void delete(Path root) throws IOException {
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        }
    }

    boolean isTemporary() {
        return temporary;
    }

    Path topicsFolder() {
        return root.resolve("topics");
    }

    Path logFile() {
        return root.resolve("broker.log");
    }

    Path clientsJar() {
        return root.resolve("kafka-clients.jar");
    }

    /** Writes what a start needs, and gives the settings file. */
    Path prepare(Properties settings) throws IOException {
        Path file = root.resolve("server.properties");
        try (OutputStream out = Files.newOutputStream(file);
                InputStream jar = requireNonNull(DataFolder.class.getResourceAsStream("kafka-clients.jar"))) {
            settings.store(out, "Written anew at each start.");
            Files.copy(jar, clientsJar(), StandardCopyOption.REPLACE_EXISTING);
        }
        return file;
    }

    void release() {
        try {
            Files.deleteIfExists(clientsJar());
            lock.close();
            if (temporary) {
                delete(root);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot clean up " + root + ": " + e, e);
        } finally {
            HELD.remove(root);
        }
    }

    private static FileChannel lock(Path root) {
        if (HELD.add(root)) {
            try {
                FileChannel channel =
                        FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                if (channel.tryLock() != null) {
                    return channel;
                }
                channel.close();
                HELD.remove(root);
            } catch (IOException e) {
                HELD.remove(root);
                throw new UncheckedIOException("cannot lock the broker's folder " + root + ": " + e, e);
            }
        }
        throw new IllegalStateException(
                "another broker holds " + root + "; connect to that one, stop it, or choose another folder");
    }
}
