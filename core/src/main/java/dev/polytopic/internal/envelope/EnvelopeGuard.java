package dev.polytopic.internal.envelope;

import static java.util.stream.Collectors.joining;

import dev.polytopic.codec.Headers;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.binding.EnvelopeName;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Stops {@code view=latest} from reading undeclared change events as plain values. A delete event would look like an
 * ordinary message, often with no tombstone after it, and its key would stay in the table. Each task has its own.
 */
public final class EnvelopeGuard {
    private static final Likeness CANAL = Likeness.of("Canal's envelope", EnvelopeName.CANAL);
    private static final Likeness XID = Likeness.of("Maxwell's envelope", EnvelopeName.MAXWELL);
    private static final Likeness MAXWELL =
            Likeness.of("Maxwell's or Canal's envelope", EnvelopeName.MAXWELL, EnvelopeName.CANAL);
    private static final Likeness FLAT = Likeness.of("a flattened event of Debezium's", EnvelopeName.DEBEZIUM_FLAT);
    private static final Likeness DEBEZIUM = Likeness.of(
            "Debezium's envelope, of MongoDB or without op STRING and after STRUCT<...> in the schema",
            EnvelopeName.DEBEZIUM_MONGODB);
    private static final Likeness MONGODB = Likeness.of("an event of MongoDB's change stream");
    private static final Likeness GOLDENGATE = Likeness.of("GoldenGate's envelope", EnvelopeName.GOLDENGATE);
    private static final Likeness DMS = Likeness.of("AWS DMS's envelope", EnvelopeName.DMS);

    /** A common field name is not enough. A shape needs a name that only envelopes have, or an operation as a value. */
    private static final List<Shape> SHAPES = List.of(
            Shape.of(CANAL, "type", "isDdl"),
            Shape.of(CANAL, "data", "isDdl"),
            Shape.of(CANAL, "data", "pkNames"),
            Shape.of(CANAL, "data", "mysqlType"),
            Shape.of(XID, "type", "data", "xid"),
            Shape.of(MAXWELL, "database", "table", "type", "ts", "data"),
            Shape.of(MAXWELL, "table", "type~^(insert|update|delete|bootstrap-insert)$", "data"),
            Shape.of(FLAT, "__deleted"),
            Shape.of(DEBEZIUM, "op", "after", "source~connector"),
            Shape.of(DEBEZIUM, "op", "after", "before", "ts_ms"),
            Shape.of(DEBEZIUM, "op", "after", "updateDescription"),
            Shape.of(DEBEZIUM, "op~^[cru]$", "after"),
            Shape.of(DEBEZIUM, "op~^d$", "before"),
            Shape.of(DEBEZIUM, "op~^[udt]$", "source~connector"),
            Shape.of(MONGODB, "operationType", "documentKey"),
            Shape.of(MONGODB, "operationType", "fullDocument"),
            Shape.of(GOLDENGATE, "op_type", "op_ts"),
            Shape.of(GOLDENGATE, "op_type", "after"),
            Shape.of(GOLDENGATE, "op_type", "before"),
            Shape.of(DMS, "metadata~\\boperation\"?:", "metadata~\\brecord.type(`?:|\":\"(data|control)\")"),
            Shape.of(DMS, "data", "metadata~\"operation\":\"(load|insert|update|delete)\""));

    private static final String CLUE_FIELDS = SHAPES.stream()
            .flatMap(shape -> shape.clues().stream())
            .map(clue -> "`" + clue.field() + "` STRING")
            .distinct()
            .collect(joining(", "));

    private final String topic;
    private final UndeclaredFields fields;

    /** An envelope's description for errors, and the values of {@code envelope} that may read it. */
    private record Likeness(String words, List<EnvelopeName> names) {
        static Likeness of(String words, EnvelopeName... names) {
            return new Likeness(words, List.of(names));
        }

        String advice() {
            return names.isEmpty()
                    ? "Use view=messages"
                    : names.stream()
                            .map(name -> "envelope: " + name)
                            .collect(joining(" or ", "Declare the row's own schema, and set the value's option ", ""));
        }
    }

    /** A field that must be present, with text that contains a pattern. For a schema, the text is the type's DDL. */
    private record Clue(String field, Pattern pattern) {
        /** From {@code field} or {@code field~pattern}. */
        static Clue parse(String text) {
            String[] parts = text.split("~", 2);
            return new Clue(parts[0], Pattern.compile(parts.length > 1 ? parts[1] : "", Pattern.CASE_INSENSITIVE));
        }

        boolean isIn(Map<?, ?> fields) {
            return fields.get(field) instanceof String text
                    && pattern.matcher(text).find();
        }
    }

    /** The clues that together identify an envelope. */
    private record Shape(Likeness envelope, List<Clue> clues) {
        static Shape of(Likeness envelope, String... clues) {
            return new Shape(envelope, Stream.of(clues).map(Clue::parse).toList());
        }

        boolean fits(Map<?, ?> fields) {
            for (Clue clue : clues) {
                if (!clue.isIn(fields)) {
                    return false;
                }
            }
            return true;
        }

        String refusal() {
            return "the value looks like " + envelope.words() + ", by its "
                    + clues.stream().map(Clue::field).distinct().collect(joining(", "))
                    + ". view=latest would take it for a row, and would keep deleted rows. " + envelope.advice()
                    + ". If it is a plain value, set envelope: none";
        }
    }

    private EnvelopeGuard(String topic, UndeclaredFields fields) {
        this.topic = topic;
        this.fields = fields;
    }

    /**
     * Checks a format's schema, and the registry's if there is one, unless the format says what its envelope is.
     *
     * @throws ValidationException if either has an envelope's shape
     */
    public static void checkSchema(BoundFormat value) {
        if (value.envelope().isEmpty()) {
            check(value.type());
            UndeclaredFields.registeredType(value).ifPresent(EnvelopeGuard::check);
        }
    }

    /** The guard of a topic's messages, unless the format says what its envelope is, or only a schema can tell. */
    public static Optional<EnvelopeGuard> of(String topic, BoundFormat value) {
        return value.envelope().isPresent()
                ? Optional.empty()
                : UndeclaredFields.of(value, CLUE_FIELDS).map(fields -> new EnvelopeGuard(topic, fields));
    }

    /**
     * Checks what a message holds, declared or not.
     *
     * @throws ValidationException if it has an envelope's shape. The model is at fault, so no mode may drop the message
     */
    public void check(byte[] message, Headers headers) {
        check(fields.in(message, headers), topic + ": ");
    }

    /** The envelopes that messages may be in, if a type has all their fields. The likeliest is first. */
    public static List<EnvelopeName> likelyFor(Type type) {
        Map<String, String> fields = fieldsOf(type);
        return SHAPES.stream()
                .filter(shape -> shape.fits(fields))
                .flatMap(shape -> shape.envelope().names().stream())
                .distinct()
                .toList();
    }

    private static void check(Type type) {
        check(fieldsOf(type instanceof Type.ArrayOf records ? records.element() : type), "");
    }

    private static Map<String, String> fieldsOf(Type type) {
        Map<String, String> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        if (type instanceof Type.Struct struct) {
            struct.fields()
                    .forEach(field -> fields.put(field.name(), field.type().toString()));
        }
        return fields;
    }

    private static void check(Map<?, ?> fields, String where) {
        for (Shape shape : SHAPES) {
            if (shape.fits(fields)) {
                throw new ValidationException(where + shape.refusal());
            }
        }
    }
}
