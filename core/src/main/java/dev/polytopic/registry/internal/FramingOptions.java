package dev.polytopic.registry.internal;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.codec.Option;
import dev.polytopic.validation.ValidationException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The options of framings that have a registry, and what follows from them alone. */
public final class FramingOptions {
    public static final String FRAMING = "framing";
    public static final String NONE = "none";
    public static final String NO_SCHEMA = "the format has no schema, and ";
    public static final String OTHER_LANGUAGE = ", but this codec takes ";
    public static final String LATEST = "latest";

    public static final Option<Strategy> SUBJECT_STRATEGY = Option.choice(
                    "subjectStrategy", Strategy.class, "How the registry's subject is named.")
            .withDefault("topic");
    public static final Option<String> SUBJECT = Option.of(
            "subject",
            "a subject's name",
            "The registry's subject, in place of a strategy.",
            FramingOptions::subjectName);
    public static final Option<String> SCHEMA_VERSION = Option.of(
            "schemaVersion",
            "a whole number from 1, or latest",
            "The subject's version to write with, and to read as when the format has no schema.",
            FramingOptions::version);
    public static final Option<String> SCHEMA_ID = Option.of(
            "schemaId",
            "a whole number from 1, or a UUID",
            "The registry's schema to write with, and to read as when the format has no schema.",
            FramingOptions::id);

    public static final Option<Boolean> AUTO_REGISTER = Option.flag(
                    "autoRegister", "Whether writing registers the schema, or only looks it up.")
            .withDefault("true");
    public static final Option<IdLocation> ID_LOCATION = Option.choice(
                    "schemaIdLocation", IdLocation.class, "Where writing puts the schema id.")
            .withDefault("prefix");
    public static final Option<OnNewField> ON_NEW_FIELD = Option.choice(
                    "onNewField",
                    OnNewField.class,
                    "What reading does when a message's schema has a field that the reader's lacks.")
            .withDefault("warn");

    public static final List<Option<?>> OF_EVERY_REGISTRY =
            List.of(SUBJECT_STRATEGY, SUBJECT, SCHEMA_VERSION, SCHEMA_ID, AUTO_REGISTER, ON_NEW_FIELD);
    public static final List<Option<?>> OF_CONFLUENT =
            List.of(SUBJECT_STRATEGY, SUBJECT, SCHEMA_VERSION, SCHEMA_ID, AUTO_REGISTER, ID_LOCATION, ON_NEW_FIELD);

    /** The options under which writing puts the id into a header. */
    public static final Map<String, String> IN_HEADER = Map.of(ID_LOCATION.name(), "header");

    /** How a subject is named. */
    public enum Strategy {
        TOPIC,
        RECORD,
        TOPIC_RECORD
    }

    /** Where a written message has its id. */
    public enum IdLocation {
        PREFIX,
        HEADER
    }

    /** What to do about a field that only the writer's schema has. */
    public enum OnNewField {
        WARN,
        FAIL,
        IGNORE
    }

    private FramingOptions() {}

    /** Whether a format's options, whose names ignore letter case, have writing put the schema's id in a header. */
    public static boolean putsIdInHeader(Map<String, String> options) {
        return options.getOrDefault(ID_LOCATION.name(), "").strip().equalsIgnoreCase(IdLocation.HEADER.name());
    }

    /** Whether a format's options, whose names ignore letter case, leave it to a record's name which schema is meant. */
    public static boolean goesByRecordName(Map<String, String> options) {
        return SUBJECT_STRATEGY.parse(options.getOrDefault(SUBJECT_STRATEGY.name(), Strategy.TOPIC.name()))
                        != Strategy.TOPIC
                && !options.containsKey(SCHEMA_ID.name());
    }

    /** Whether binding failed only for want of a schema, as it does before a topic's first write has registered one. */
    public static boolean lacksOnlySchema(ValidationException failure) {
        return failure.problems().stream().allMatch(problem -> problem.message().startsWith(NO_SCHEMA));
    }

    public static void checkConflicts(CodecContext context) {
        checkNotBoth(context, SCHEMA_ID, SCHEMA_VERSION);
        checkNotBoth(context, SUBJECT, SUBJECT_STRATEGY);
    }

    /** Whether the user picked one of the registry's schemas. */
    public static boolean picksSchema(CodecContext context) {
        return context.given(SCHEMA_ID).isPresent()
                || context.given(SCHEMA_VERSION).isPresent();
    }

    /** Whether the options name one of the registry's schemas for good, by its id or its version's number. */
    public static boolean fixesSchema(CodecContext context) {
        return context.given(SCHEMA_ID).isPresent()
                || !context.given(SCHEMA_VERSION).orElse(LATEST).equals(LATEST);
    }

    /** Whether each record has a subject of its own, and neither a schema nor these options pick one. */
    public static boolean namesNoRecord(CodecContext context) {
        return context.option(SUBJECT_STRATEGY) != Strategy.TOPIC
                && context.schema().isEmpty()
                && context.given(SUBJECT).isEmpty()
                && !fixesSchema(context);
    }

    private static void checkNotBoth(CodecContext context, Option<?> one, Option<?> other) {
        if (context.given(one).isPresent() && context.given(other).isPresent()) {
            context.problem("the options " + one.name() + " and " + other.name() + " are both set; keep one");
        }
    }

    private static String subjectName(String text) {
        if (text.isBlank()) {
            throw new IllegalArgumentException();
        }
        return text;
    }

    private static String id(String text) {
        return SchemaId.parse(text.strip())
                .filter(id -> !(id instanceof SchemaId.Numeric number) || number.value() > 0)
                .orElseThrow()
                .toString();
    }

    private static String version(String text) {
        String version = text.strip().toLowerCase(Locale.ROOT);
        if (!version.matches(LATEST + "|[1-9]\\d{0,8}")) {
            throw new IllegalArgumentException();
        }
        return version;
    }
}
