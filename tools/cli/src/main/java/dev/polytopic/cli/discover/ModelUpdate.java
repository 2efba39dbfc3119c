package dev.polytopic.cli.discover;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A model file that gains topics. It is replaced in one step, so a kill leaves the old file or the new one. */
public final class ModelUpdate {
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private final URI location;
    private final SchemaSource content;
    private final MultiTopicModel model;

    /** Throws a {@link ValidationException} unless the location is a local file with a model. */
    public ModelUpdate(URI location) {
        if (!"file".equalsIgnoreCase(location.getScheme())) {
            throw new ValidationException("--update takes a local file, found " + Locations.describe(location));
        }
        this.location = location;
        content = SchemaSource.at(location);
        model = MultiTopicModel.load(location);
        if (!model.topics().isEmpty()) {
            model.validateSettings();
        }
    }

    /** The model as it was. */
    public MultiTopicModel model() {
        return model;
    }

    /** Notes that the file cannot hold as comments go to the consumer. */
    void add(List<FoundTopic> topics, Consumer<String> notes) {
        MultiTopicModel.of(
                        model.name(),
                        Stream.concat(model.topics().stream(), topics.stream().map(FoundTopic::model))
                                .toList())
                .validateSettings();
        TopicList list = new TopicList(content.toText());
        String text = list.with(topics);
        byte[] bytes = Stream.of(UTF_8, UTF_16BE, UTF_16LE)
                .filter(this::hasMarkOf)
                .findFirst()
                .map(charset -> (BYTE_ORDER_MARK + text).getBytes(charset))
                .orElseGet(() -> text.getBytes(UTF_8));
        try {
            replace(Path.of(URI.create(location.toASCIIString())).toRealPath(), bytes);
        } catch (IOException e) {
            throw new Failure(location, e);
        }
        if (list.isJson()) {
            topics.forEach(topic ->
                    topic.allNotes().forEach(note -> notes.accept(topic.model().name() + ": " + note)));
        }
    }

    private boolean hasMarkOf(Charset charset) {
        byte[] mark = BYTE_ORDER_MARK.getBytes(charset);
        return Arrays.equals(Arrays.copyOf(content.toBytes(), mark.length), mark);
    }

    private void replace(Path file, byte[] bytes) throws IOException {
        Path draft = file.resolveSibling(".polytopic-" + UUID.randomUUID() + ".tmp");
        try {
            // Copy first to keep the owner and the permissions, since a model may hold a password.
            Files.copy(file, draft, StandardCopyOption.COPY_ATTRIBUTES);
            Files.write(
                    draft,
                    bytes,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.SYNC);
            if (!Arrays.equals(Files.readAllBytes(file), content.toBytes())) {
                throw new IOException("it was edited while the topics were sampled; run the command again");
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** The file could not be replaced, and is as it was. */
    private static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1;

        Failure(URI location, IOException cause) {
            super(
                    "cannot update " + Locations.describe(location) + ": "
                            + (cause instanceof AccessDeniedException ? "permission is denied" : cause.getMessage()),
                    cause);
        }
    }
}
