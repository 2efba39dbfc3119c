package dev.polytopic.codec;

import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.net.URI;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** All that a codec is told when it is bound. Polytopic implements it; later releases may add methods. */
public interface CodecContext {
    /** The size above which a message is bad. Polytopic enforces it, in both directions. */
    Option<Integer> MAX_MESSAGE_BYTES =
            Option.positive("maxMessageBytes", "The largest message, in bytes.").withDefault("67108864");

    /** The nesting above which a message is bad. A codec enforces it wherever a message, not the schema, nests. */
    Option<Integer> MAX_DEPTH =
            Option.positive("maxDepth", "The deepest nesting in a message.").withDefault("200");

    /** How many records a message holds. A codec offers many through {@link BoundCodec#newRecordParser}. */
    Option<Records> RECORDS = Option.choice(
                    "records", Records.class, "How many records a message holds. Many are read as an ARRAY.")
            .withDefault("one");

    /** The schema, if the user gave one. */
    Optional<SchemaSource> schema();

    /**
     * Set when messages are to be read as the schema that they were written with, instead of the format's own: the name
     * that the codec's {@link WrittenSchemas} gave that schema. An option's path may then match no field.
     */
    default Optional<String> writtenSchema() {
        return Optional.empty();
    }

    /**
     * The type, for a codec without a schema language of its own: that of the schema as DDL, as the JSON of a Spark StructType, or as an Avro schema when
     * the Avro codec is present, or else that of the {@link #columns()}.
     *
     * @throws dev.polytopic.validation.ValidationException if there is none, or the schema is bad
     */
    Type type();

    /** Whether the codec is bound to serialize. Otherwise it is bound to parse. */
    boolean isSerializing();

    /** Whether a model is only being checked, perhaps before its first write has registered anything. */
    default boolean isValidating() {
        return false;
    }

    /** The type of the columns to be serialized, from which a missing schema may be taken. Empty when parsing. */
    Optional<Type> columns();

    /** The value of an option that has a default. */
    <T> T option(Option<T> option);

    /** The value of an option, if the user set it. */
    <T> Optional<T> given(Option<T> option);

    /**
     * The values that the user set for single fields, as {@code NAME.path}, by path. Polytopic refuses a path that the
     * bound codec's type lacks.
     *
     * @param option one that is {@linkplain Option#perField per field}
     */
    default <T> Map<String, T> givenByPath(Option<T> option) {
        return Map.of();
    }

    /** The topic, unless the format is used on a bare column. */
    Optional<String> topic();

    /** Whether keys or values are described. */
    Side side();

    /** The schema registry, if the format or its model names one. */
    Optional<RegistryConnection> registry();

    /** Spark's session time zone, or UTC without Spark. */
    ZoneId defaultTimeZone();

    /** The location of a path in an option, which is relative to the model file. Read it within {@link #pin}. */
    URI resolve(String path);

    /**
     * Computes a value once, on the driver, and gives that same value on executors. Use it for whatever a codec reads
     * from outside, since a file may be missing there and a registry's latest schema may have changed. The value needs
     * {@code equals}. Call it only from {@link Codec#bind} and {@link BoundCodec#prepare}.
     */
    <T extends Serializable> T pin(String name, Class<T> type, Supplier<T> computation);

    /** Reports a problem with the schema or the options. The topic and the side are added. */
    void problem(String message);

    /** Reports something that is not an error, but that the user should know. {@code polytopic validate} prints it. */
    default void note(String message) {}
}
