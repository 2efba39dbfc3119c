package dev.polytopic.json.internal;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.registry.ConfluentFraming;
import dev.polytopic.text.TextEncoding;
import dev.polytopic.text.TextRules;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The codec's options, and their values for one format. */
record JsonOptions(
        TextEncoding encoding,
        TextRules rules,
        Set<JsonReadFeature> leniencies,
        boolean ignoreNullFields,
        UnknownFields unknownFields,
        boolean hasDateFormat,
        boolean hasIsoTimestamps,
        Optional<String> title,
        boolean serializing,
        int maxDepth) {
    static final Option<Boolean> ALLOW_COMMENTS = Option.flag("allowComments", "Reads past // and /* */ comments.");
    static final Option<Boolean> ALLOW_SINGLE_QUOTES = Option.flag(
                    "allowSingleQuotes", "Reads names and strings in single quotes.")
            .withDefault("true");
    static final Option<Boolean> ALLOW_UNQUOTED_FIELD_NAMES =
            Option.flag("allowUnquotedFieldNames", "Reads names without quotes.");
    static final Option<Boolean> ALLOW_NUMERIC_LEADING_ZEROS =
            Option.flag("allowNumericLeadingZeros", "Reads numbers such as 007.");
    static final Option<Boolean> ALLOW_NON_NUMERIC_NUMBERS = Option.flag(
                    "allowNonNumericNumbers", "Reads NaN and the infinities without quotes.")
            .withDefault("true");
    static final Option<Boolean> IGNORE_NULL_FIELDS = Option.flag(
                    "ignoreNullFields", "Leaves a struct's null fields out when writing.")
            .withDefault("true");
    static final Option<UnknownFields> UNKNOWN_FIELDS = Option.choice(
                    "unknownFields", UnknownFields.class, "What to do with a field that the schema lacks.")
            .withDefault("ignore");

    static final Option<String> TITLE = Option.text("title", "The record's name in a schema registry.");

    static final List<Option<?>> ALL = Stream.concat(
                    Stream.of(
                            TextEncoding.OPTION,
                            ALLOW_COMMENTS,
                            ALLOW_SINGLE_QUOTES,
                            ALLOW_UNQUOTED_FIELD_NAMES,
                            ALLOW_NUMERIC_LEADING_ZEROS,
                            ALLOW_NON_NUMERIC_NUMBERS,
                            IGNORE_NULL_FIELDS,
                            UNKNOWN_FIELDS,
                            ConfluentFraming.FRAMING,
                            TITLE),
                    ConfluentFraming.OPTIONS.stream())
            .toList();

    private static final Map<JsonReadFeature, Option<Boolean>> LENIENCIES = Map.of(
            JsonReadFeature.ALLOW_JAVA_COMMENTS, ALLOW_COMMENTS,
            JsonReadFeature.ALLOW_SINGLE_QUOTES, ALLOW_SINGLE_QUOTES,
            JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES, ALLOW_UNQUOTED_FIELD_NAMES,
            JsonReadFeature.ALLOW_LEADING_ZEROS_FOR_NUMBERS, ALLOW_NUMERIC_LEADING_ZEROS,
            JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, ALLOW_NON_NUMERIC_NUMBERS);

    enum UnknownFields {
        IGNORE,
        FAIL
    }

    static JsonOptions of(CodecContext context) {
        return new JsonOptions(
                TextEncoding.of(context),
                TextRules.of(context),
                LENIENCIES.entrySet().stream()
                        .filter(leniency -> context.option(leniency.getValue()))
                        .map(Map.Entry::getKey)
                        .collect(Collectors.toUnmodifiableSet()),
                context.option(IGNORE_NULL_FIELDS),
                context.option(UNKNOWN_FIELDS),
                context.given(TextRules.DATE_FORMAT).isPresent(),
                context.given(TextRules.TIMESTAMP_FORMAT).isEmpty()
                        && context.given(TextRules.TIMESTAMP_UNIT).isEmpty(),
                context.given(TITLE),
                context.isSerializing(),
                context.option(CodecContext.MAX_DEPTH));
    }

    JsonInput newInput() {
        return new JsonInput(leniencies, maxDepth);
    }
}
