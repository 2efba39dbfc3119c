package dev.polytopic.internal.mask;

import dev.polytopic.codec.Option;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Rebuilds a masked format's errors from only those parts that cannot have come from the message. Even a syntax error
 * quotes nearby bytes, a hint may repeat a value, and a path contains map keys. Immutable.
 */
public final class MaskedErrors {
    private static final String WITHHELD = "something else (not shown, since the format is masked)";
    private static final Set<String> NOTHING_FOUND = Set.of("no value", "none", "null");
    private static final Pattern INDEX = Pattern.compile("\\[(\\d{1,9})]");
    private static final Pattern KEY = Pattern.compile("\\[\".*?\"](?=$|[.\\[])", Pattern.DOTALL);

    /** An option in a hint. A name that is an everyday word, such as message, counts only after a verb. */
    private static final Pattern ADVISED = Pattern.compile("(?<=\\bset |\\bcheck )\\w+|\\b[a-z]+[A-Z]\\w*");

    private final Type type;
    private final Set<String> options;

    MaskedErrors(Type type, List<Option<?>> declared) {
        this.type = type;
        options = declared.stream().map(Option::name).collect(Collectors.toUnmodifiableSet());
    }

    /** Strips values from an error of an unmasked format, which may repeat what another format masks. */
    public static BadMessageException withoutValues(Type type, BadMessageException bad) {
        return new MaskedErrors(type, List.of()).withoutValues(bad);
    }

    /** The exception to throw instead of a parser's or a serializer's own. */
    RuntimeException redact(RuntimeException failure) {
        if (failure instanceof BadMessageException bad) {
            return withoutValues(bad);
        }
        if (failure instanceof RegistryException || failure instanceof ValidationException) {
            return failure;
        }
        RuntimeException bare = new IllegalStateException("the codec failed with "
                + failure.getClass().getName() + ", whose text is not shown, since the format is masked");
        bare.setStackTrace(failure.getStackTrace());
        return bare;
    }

    private BadMessageException withoutValues(BadMessageException bad) {
        BadMessageException bare = new BadMessageException(
                bad.kind(), bad.expected(), NOTHING_FOUND.contains(bad.found()) ? bad.found() : WITHHELD);
        String text = String.valueOf(bad.getMessage());
        String found = ", found " + bad.found();
        List<String> advised = ADVISED.matcher(text.substring(text.indexOf(found) + found.length()))
                .results()
                .map(name -> name.group())
                .filter(options::contains)
                .distinct()
                .toList();
        if (!advised.isEmpty()) {
            bare.withHint("see the option " + String.join(" or ", advised));
        }
        stepsOf(bad.path()).forEach(bare::inField);
        return bare;
    }

    /** A path's steps, the last first, as far as the type declares them. A map's key or an unknown name is a star. */
    private Deque<String> stepsOf(String path) {
        Deque<String> steps = new ArrayDeque<>();
        Type current = type;
        String rest = path;
        while (!rest.isEmpty()) {
            int length = 0;
            if (current instanceof Type.Struct struct) {
                Type.Field field = fieldAt(struct, rest);
                length = field.name().length();
                if (length == 0) {
                    break;
                }
                steps.push(field.name());
                current = field.type();
            } else if (current instanceof Type.ArrayOf array) {
                Matcher index = INDEX.matcher(rest);
                if (index.lookingAt()) {
                    steps.push(index.group());
                    length = index.end();
                }
                current = array.element();
            } else if (current instanceof Type.MapOf map) {
                Matcher key = (rest.startsWith("[\"") ? KEY : INDEX).matcher(rest);
                if (!key.lookingAt()) {
                    break;
                }
                steps.push("[*]");
                length = key.end();
                current = map.value();
            } else {
                break;
            }
            rest = rest.substring(rest.startsWith(".", length) ? length + 1 : length);
        }
        if (!rest.isEmpty()) {
            steps.push("*");
        }
        return steps;
    }

    /** The field with the longest name that a path starts with, or one without a name. */
    private static Type.Field fieldAt(Type.Struct struct, String path) {
        return struct.fields().stream()
                .filter(field -> {
                    int end = field.name().length();
                    return path.regionMatches(true, 0, field.name(), 0, end)
                            && (end == path.length() || path.charAt(end) == '.' || path.charAt(end) == '[');
                })
                .max(Comparator.comparingInt(field -> field.name().length()))
                .orElseGet(() -> Type.Field.optional("", struct));
    }
}
