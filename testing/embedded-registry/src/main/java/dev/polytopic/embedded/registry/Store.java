package dev.polytopic.embedded.registry;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The schemas and subjects, in memory and perhaps in a folder. Thread-safe. */
final class Store implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String STATE_FILE = "schemas.json";

    private final @Nullable Path folder;
    private final @Nullable FileChannel lock;
    private final List<StoredSchema> schemas = new ArrayList<>();
    private final Map<String, List<Integer>> subjects = new TreeMap<>();

    Store(@Nullable Path folder) throws IOException {
        this.folder = folder;
        this.lock = folder == null ? null : lock(folder);
        if (folder != null && Files.exists(folder.resolve(STATE_FILE))) {
            try {
                State state = JSON.readValue(folder.resolve(STATE_FILE).toFile(), State.class);
                schemas.addAll(state.schemas());
                subjects.putAll(state.subjects());
            } catch (IOException e) {
                close();
                throw new IOException(folder.resolve(STATE_FILE) + " is not a registry's state", e);
            }
        }
    }

    /** Gives the id, which is the same for one schema under all subjects. */
    synchronized int register(String subject, StoredSchema schema) {
        if (!schemas.contains(schema)) {
            schemas.add(schema);
        }
        int id = idOf(schema);
        List<Integer> ids = subjects.computeIfAbsent(subject, name -> new ArrayList<>());
        if (!ids.contains(id)) {
            ids.add(id);
            save();
        }
        return id;
    }

    synchronized int idOf(StoredSchema schema) {
        return schemas.indexOf(schema) + 1;
    }

    synchronized List<StoredSchema> schemas() {
        return List.copyOf(schemas);
    }

    synchronized List<String> subjects() {
        return List.copyOf(subjects.keySet());
    }

    synchronized List<StoredSchema> versions(String subject) {
        return subjects.getOrDefault(subject, List.of()).stream()
                .map(id -> schemas.get(id - 1))
                .toList();
    }

    @Override
    public void close() throws IOException {
        if (lock != null) {
            lock.close();
        }
    }

    private void save() {
        if (folder == null) {
            return;
        }
        try {
            Path next = folder.resolve(STATE_FILE + ".next");
            JSON.writerWithDefaultPrettyPrinter().writeValue(next.toFile(), new State(schemas, subjects));
            Files.move(next, folder.resolve(STATE_FILE), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Two registries on one folder would give one id to two schemas. */
    private static FileChannel lock(Path folder) throws IOException {
        FileChannel channel = FileChannel.open(
                Files.createDirectories(folder).resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (!tryLock(channel)) {
            channel.close();
            throw new IOException("another registry is using " + folder + "; stop it, or use its URL");
        }
        return channel;
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldInThisJvm) {
            return false;
        }
    }

    record State(List<StoredSchema> schemas, Map<String, List<Integer>> subjects) {}
}
