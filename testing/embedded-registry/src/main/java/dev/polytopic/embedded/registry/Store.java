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
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The schemas and subjects, in memory and perhaps in a folder. Thread-safe. */
final class Store implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String STATE_FILE = "schemas.json";

    private final @Nullable Path folder;
    private final @Nullable FileChannel lock;
    private final List<StoredSchema> schemas = new ArrayList<>();

    /** Here and below, a schema is its position in the list above, from 1. */
    private final Map<String, List<Integer>> subjects = new TreeMap<>();

    /** The schemas of each context, in the order of their ids there. */
    private final Map<String, List<Integer>> contexts = new TreeMap<>();

    Store(@Nullable Path folder) throws IOException {
        this.folder = folder;
        this.lock = folder == null ? null : lock(folder);
        if (folder != null && Files.exists(folder.resolve(STATE_FILE))) {
            try {
                State state = JSON.readValue(folder.resolve(STATE_FILE).toFile(), State.class);
                schemas.addAll(state.schemas());
                subjects.putAll(state.subjects());
                contexts.putAll(Objects.requireNonNullElseGet(state.contexts(), this::sharedIds));
            } catch (IOException e) {
                close();
                throw new IOException(folder.resolve(STATE_FILE) + " is not a registry's state", e);
            }
        }
    }

    /** The context that a subject names, as {@code :.sales:}; no text for the default one. */
    static String contextOf(String subject) {
        return subject.startsWith(":.") ? subject.substring(0, subject.indexOf(':', 1) + 1) : "";
    }

    /** Gives the id, which is the same for one schema under all the subjects of a context. */
    synchronized int register(String subject, StoredSchema schema) {
        if (!schemas.contains(schema)) {
            schemas.add(schema);
        }
        int number = schemas.indexOf(schema) + 1;
        addOnce(contexts, contextOf(subject), number);
        if (addOnce(subjects, subject, number)) {
            save();
        }
        return idOf(subject, schema);
    }

    synchronized int idOf(String subject, StoredSchema schema) {
        return inContextOf(subject).indexOf(schema) + 1;
    }

    /** The schemas of a subject's context, in the order of their ids. */
    synchronized List<StoredSchema> inContextOf(String subject) {
        return schemasAt(contexts.getOrDefault(contextOf(subject), List.of()));
    }

    /**
     * The subjects that a name may mean, as Confluent's registry tries them: a plain one is looked for in every
     * context.
     */
    synchronized List<String> meaningsOf(String subject) {
        return Stream.concat(Stream.of(""), contextOf(subject).isEmpty() ? contexts.keySet().stream() : Stream.empty())
                .map(context -> context + subject)
                .filter(subjects::containsKey)
                .toList();
    }

    synchronized List<StoredSchema> schemas() {
        return List.copyOf(schemas);
    }

    synchronized List<String> subjects() {
        return List.copyOf(subjects.keySet());
    }

    synchronized List<StoredSchema> versions(String subject) {
        return schemasAt(subjects.getOrDefault(subject, List.of()));
    }

    private List<StoredSchema> schemasAt(List<Integer> numbers) {
        return numbers.stream().map(number -> schemas.get(number - 1)).toList();
    }

    private static boolean addOnce(Map<String, List<Integer>> lists, String name, int number) {
        List<Integer> numbers = lists.computeIfAbsent(name, unused -> new ArrayList<>());
        return !numbers.contains(number) && numbers.add(number);
    }

    /** In a state that lists no contexts, each of them has every schema. */
    private Map<String, List<Integer>> sharedIds() {
        Map<String, List<Integer>> shared = new TreeMap<>();
        subjects.keySet()
                .forEach(subject -> IntStream.rangeClosed(1, schemas.size()).forEach(number -> {
                    addOnce(shared, "", number);
                    addOnce(shared, contextOf(subject), number);
                }));
        return shared;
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
            JSON.writerWithDefaultPrettyPrinter().writeValue(next.toFile(), new State(schemas, subjects, contexts));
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

    record State(
            List<StoredSchema> schemas,
            Map<String, List<Integer>> subjects,
            @Nullable Map<String, List<Integer>> contexts) {}
}
