package dev.polytopic.internal.framing;

import dev.polytopic.registry.Frame;
import dev.polytopic.registry.PayloadParser;
import dev.polytopic.registry.Payloads;
import dev.polytopic.registry.RegistrySchema;
import dev.polytopic.registry.SchemaLanguage;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Caches one task's payload parsers by frame.
 *
 * @param <K> what a frame's bytes say
 */
final class Routes<K> {
    private static final int MAX_FRAMES = 256;

    private final Map<K, PayloadParser> known = new HashMap<>();
    private final Function<K, PayloadParser> finder;

    Routes(Function<K, PayloadParser> finder) {
        this.finder = finder;
    }

    PayloadParser get(K frame) {
        PayloadParser parser = known.get(frame);
        if (parser == null) {
            if (known.size() == MAX_FRAMES) {
                known.clear();
            }
            parser = finder.apply(frame);
            known.put(frame, parser);
        }
        return parser;
    }

    /**
     * The parser for a frame that names one of its schema's messages in its own way.
     *
     * @param choice gives the indexes of the frame's message, from the schema and the indexes of each of its messages. If it
     *     throws {@link BadMessageException}, every message of the frame is bad
     */
    static PayloadParser choosing(
            Payloads payloads,
            SchemaLanguage<?> language,
            String id,
            BiFunction<RegistrySchema, Map<String, List<Integer>>, List<Integer>> choice) {
        if (!language.hasMessageIndexes()) {
            return payloads.parserFor(new Frame(id, List.of()));
        }
        RegistrySchema schema = payloads.schema(id);
        List<Integer> indexes;
        try {
            indexes = schema.type().equals(language.schemaType())
                    ? choice.apply(schema, language.messages(schema))
                    : List.of();
        } catch (ValidationException unusable) {
            indexes = List.of(); // The parser is asked all the same, and says what is wrong with the schema.
        } catch (BadMessageException noSuchMessage) {
            return (message, offset, out) -> {
                throw noSuchMessage.copy().withHint("the message has the schema id " + id);
            };
        }
        return payloads.parserFor(new Frame(id, indexes));
    }

    /** The full name of the message that a write's frame picks. */
    static String nameOf(Frame frame, RegistrySchema schema, SchemaLanguage<?> language) {
        return language.messages(schema).entrySet().stream()
                .filter(message -> message.getValue().equals(frame.messageIndexes()))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElseThrow();
    }
}
