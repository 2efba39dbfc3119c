package dev.polytopic.internal.binding;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.compression.PayloadCompression;
import dev.polytopic.internal.compression.PayloadEncoding;
import dev.polytopic.internal.mask.Mask;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.BadMessageException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Declares the options for change events, and divides a format's other options between the envelope and the row. */
public final class EnvelopeOptions {
    public static final Option<EnvelopeName> ENVELOPE = Option.choice(
            "envelope", EnvelopeName.class, "How a value wraps a database's change, for the views changes and latest.");
    public static final Option<List<String>> ROW_KEY = Option.of(
            "rowKey",
            "fields' names, separated by commas",
            "The fields that identify a row, in place of those that the envelope names or of the message's key.",
            EnvelopeOptions::names);
    public static final Option<String> SOURCE_TABLE = Option.of(
            "sourceTable",
            "a regular expression",
            "The database's tables whose changes are rows, where an envelope's topic has those of others too.",
            text -> Pattern.compile(text).pattern());

    static final List<Option<?>> ALL = List.of(ENVELOPE, ROW_KEY, SOURCE_TABLE);

    /** The codec of a row that was taken out of its envelope. */
    private static final String JSON = "json";

    /** The framing {@code cloudevents} adds these to a value's fields. */
    static final String EVENT_ATTRIBUTES = "cloudEventsAttributes";

    private static final List<Option<?>> OF_SCHEMA = List.of(
            TokenOptions.UNKNOWN_FIELDS,
            TokenOptions.RESCUED_DATA_COLUMN,
            TokenOptions.TYPE,
            TextRules.NULL_VALUE,
            Mask.OPTION);
    private static final List<Option<?>> OF_BYTES = List.of(PayloadCompression.OPTION, PayloadEncoding.OPTION);

    private EnvelopeOptions() {}

    /** A format's envelope, even if the format cannot be bound. */
    public static Optional<EnvelopeName> envelopeOf(Format format) {
        return given(format, ENVELOPE);
    }

    /** Its option {@code rowKey}; empty if that is not set. */
    public static List<String> rowKeyOf(Format format) {
        return given(format, ROW_KEY).orElse(List.of());
    }

    /** Whether the schema describes the rows inside a message, and not the message itself. */
    public static boolean wrapsRows(Format format) {
        return envelopeOf(format).filter(EnvelopeName::wrapsRows).isPresent();
    }

    /** The format without its schema and per-field options, so that another schema can read the same messages. */
    public static Format withoutSchema(Format format) {
        Format open = keeping(
                format.codec(),
                format,
                name -> !name.contains(".")
                        && !name.equalsIgnoreCase(EVENT_ATTRIBUTES)
                        && !isAmong(name, OF_SCHEMA)
                        && !isAmong(name, ALL));
        return format.registry().map(open::withRegistry).orElse(open);
    }

    /** The format of some of the messages' fields. */
    public static Format ofFields(Format format, String ddl) {
        Format open = withoutSchema(format);
        Format own = keeping(format.codec(), open, name -> !isAmong(name, TokenOptions.ALL))
                .withSchema(ddl);
        own = format.registry().map(own::withRegistry).orElse(own);
        boolean warnsOfOthers = Framings.declaredIn(format.options())
                .filter(framing -> framing.options().contains(FramingOptions.ON_NEW_FIELD))
                .isPresent();
        return warnsOfOthers ? own.withOption(FramingOptions.ON_NEW_FIELD.name(), "ignore") : own;
    }

    /** The format of a row's JSON text. */
    static Format ofRows(Format format) {
        Format rows = keeping(JSON, format, name -> {
            String stem = name.split("\\.", 2)[0];
            return (isAmong(stem, BoundFormat.COMMON_OPTIONS) || isAmong(stem, TokenOptions.ALL))
                    && !isAmong(stem, OF_BYTES)
                    && !isAmong(stem, ALL);
        });
        if (envelopeOf(format).equals(Optional.of(EnvelopeName.DEBEZIUM_MONGODB))) {
            rows = rows.withOption(TokenOptions.EXTENDED_JSON.name(), "true").withOptions(rows.options());
        }
        return format.schema().map(rows::withSchema).orElse(rows);
    }

    /** The error for a row that is to be written to a topic whose format {@linkplain #wrapsRows wraps rows}. */
    public static BadMessageException onlyRead(String topic) {
        return new BadMessageException(
                        BadMessageException.Kind.TOPIC, "a topic that can be written", BadMessageException.quote(topic))
                .withHint(
                        "its envelope is only read; to write such messages, declare all their fields in place of the option");
    }

    static void check(CodecContext context) {
        if (context.side() == Side.KEY) {
            ALL.stream()
                    .filter(option -> context.given(option).isPresent())
                    .forEach(option -> context.problem("the option " + option.name() + " belongs to the value"));
        } else if (context.given(SOURCE_TABLE).isPresent()
                && context.given(ENVELOPE).filter(EnvelopeName::wrapsRows).isEmpty()) {
            context.problem("the option sourceTable needs one of the envelopes debezium-mongodb, canal, maxwell,"
                    + " goldengate and dms");
        }
    }

    private static Format keeping(String codec, Format format, Predicate<String> isKept) {
        Map<String, String> options = new HashMap<>(format.options());
        options.keySet().removeIf(isKept.negate());
        Format kept = Format.of(codec).withOptions(options);
        return format.pathsRelativeTo().map(kept::withPathsRelativeTo).orElse(kept);
    }

    private static boolean isAmong(String name, List<Option<?>> options) {
        return options.stream().anyMatch(option -> option.name().equalsIgnoreCase(name));
    }

    /** Ignores an invalid value, which binding reports. */
    private static <T> Optional<T> given(Format format, Option<T> option) {
        return Optional.ofNullable(format.options().get(option.name()))
                .flatMap(text -> new Problems().attempt(() -> option.parse(text)));
    }

    private static List<String> names(String text) {
        List<String> names = Stream.of(text.split(",", -1)).map(String::strip).toList();
        if (names.contains("")) {
            throw new IllegalArgumentException();
        }
        return names;
    }
}
