package dev.polytopic.codec;

import static java.util.Objects.requireNonNull;

import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A typed, documented setting. Declare each once, as a constant: validation, {@code polytopic codecs} and the codec
 * itself all read that declaration. Immutable.
 *
 * @param <T> the type of its values
 */
public final class Option<T> {
    private final String name;
    private final String values;
    private final String description;
    private final Function<String, T> parser;
    private final @Nullable String defaultText;
    private final boolean perField;

    private Option(
            String name,
            String values,
            String description,
            Function<String, T> parser,
            @Nullable String defaultText,
            boolean perField) {
        this.name = name;
        this.values = values;
        this.description = description;
        this.parser = parser;
        this.defaultText = defaultText;
        this.perField = perField;
    }

    /**
     * An option of any type.
     *
     * @param values what it takes, to follow "expected", such as "a time zone"
     * @param parser throws any {@link RuntimeException} for invalid text
     */
    public static <T> Option<T> of(String name, String values, String description, Function<String, T> parser) {
        return new Option<>(name, values, description, parser, null, false);
    }

    /** An option that takes any text. */
    public static Option<String> text(String name, String description) {
        return of(name, "text", description, text -> text);
    }

    /** An option that is true or false, and false unless {@linkplain #withDefault told otherwise}. */
    public static Option<Boolean> flag(String name, String description) {
        Map<String, Boolean> words = Map.of("true", true, "false", false);
        return of(name, "true or false", description, text -> requireNonNull(words.get(normalized(text))))
                .withDefault("false");
    }

    /** An option that takes a whole number from 1. */
    public static Option<Integer> positive(String name, String description) {
        return of(name, "a whole number from 1", description, text -> {
            int number = Integer.parseInt(text.strip());
            if (number < 1) {
                throw new IllegalArgumentException();
            }
            return number;
        });
    }

    /** An option that takes one of an enum's constants. {@code SINGLE_OBJECT} is spelled {@code single-object}. */
    public static <E extends Enum<E>> Option<E> choice(String name, Class<E> type, String description) {
        Map<String, E> choices = new LinkedHashMap<>();
        EnumSet.allOf(type).forEach(choice -> choices.put(normalized(choice.name()), choice));
        String values = "one of " + String.join(", ", choices.keySet());
        return of(name, values, description, text -> requireNonNull(choices.get(normalized(text))));
    }

    /** This option with a default, spelled as a user would spell it. */
    public Option<T> withDefault(String text) {
        return new Option<>(name, values, description, parser, text, perField);
    }

    /** This option, which users may also set for one field as {@code NAME.path}. See {@link CodecContext#givenByPath}. */
    public Option<T> perField() {
        return new Option<>(name, values, description, parser, defaultText, true);
    }

    /** Whether users may set it for one field. */
    public boolean isPerField() {
        return perField;
    }

    /** The name. Users may spell it in any letter case. */
    public String name() {
        return name;
    }

    /** What it takes, in words. */
    public String values() {
        return values;
    }

    /** What it does, as a sentence. */
    public String description() {
        return description;
    }

    /** The default, as a user would spell it. */
    public Optional<String> defaultText() {
        return Optional.ofNullable(defaultText);
    }

    /**
     * Reads a value.
     *
     * @throws ValidationException if the text is not a valid value
     */
    public T parse(String text) {
        try {
            return parser.apply(text);
        } catch (RuntimeException e) {
            String reason = e instanceof ValidationException ? ": " + e.getMessage() : "";
            throw new ValidationException(
                    "option " + name + ": expected " + values + ", found " + BadMessageException.quote(text) + reason);
        }
    }

    private static String normalized(String word) {
        return word.strip().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
