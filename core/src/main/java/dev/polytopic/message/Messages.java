package dev.polytopic.message;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.HeaderSerializer;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.type.Type;
import dev.polytopic.value.internal.JavaValueReader;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Parses and serializes single messages as plain Java values, without Spark. Not thread-safe.
 *
 * <p>The values are {@code Boolean}, {@code Byte}, {@code Short}, {@code Integer}, {@code Long}, {@code Float},
 * {@code Double}, {@code BigDecimal}, {@code String}, {@code ByteBuffer}, {@code LocalDate}, {@code Instant},
 * {@code LocalDateTime}, {@code Duration}, {@code List} and {@code Map}. A struct is a map from its fields' names; when
 * it is serialized, a name that is left out is null. Parsed lists and maps are unmodifiable. A VARIANT is JSON text.
 */
public final class Messages {
    private final Format format;
    private final BindingPurpose parsing;
    private final BindingPurpose serializing;
    private @Nullable Bound<Parser> parser;
    private @Nullable Bound<Serializer> serializer;

    private Messages(Format format, BindingPurpose parsing, BindingPurpose serializing) {
        this.format = format;
        this.parsing = parsing;
        this.serializing = serializing;
    }

    /**
     * Messages of a format. Each direction is bound when first used, which may throw
     * {@link dev.polytopic.validation.ValidationException}.
     */
    public static Messages of(Format format) {
        return new Messages(format, BindingPurpose.PARSING, BindingPurpose.SERIALIZING);
    }

    /** Messages of a format on one side of a topic, from which a registry's subject is named. */
    public static Messages of(Format format, String topic, Side side) {
        return new Messages(format, BindingPurpose.PARSING.on(topic, side), BindingPurpose.SERIALIZING.on(topic, side));
    }

    /** The type of the values that {@link #parse} gives. */
    public Type parsedType() {
        return parser().format().type();
    }

    /** The type of the values that {@link #serialize} takes. */
    public Type serializedType() {
        return serializer().format().type();
    }

    /**
     * The value of a message that has no headers.
     *
     * @throws dev.polytopic.value.BadMessageException if the message is bad
     */
    public @Nullable Object parse(byte[] message) {
        return parse(message, Headers.NONE);
    }

    /**
     * The value of a message.
     *
     * @throws dev.polytopic.value.BadMessageException if the message is bad
     */
    public @Nullable Object parse(byte[] message, Headers headers) {
        return JavaValueWriter.collect(parsedType(), out -> parser().worker().parse(message, headers, out));
    }

    /**
     * The message for a value.
     *
     * @throws dev.polytopic.value.BadMessageException if the value does not fit
     */
    public byte[] serialize(Object value) {
        return serializer().worker().serialize(JavaValueReader.of(serializedType(), value));
    }

    /** The headers that go with each serialized message. Where messages differ in them, those of the last. */
    public Map<String, byte[]> headers() {
        return HeaderSerializer.allHeaders(
                serializer().format().headers(), serializer().worker());
    }

    private Bound<Parser> parser() {
        if (parser == null) {
            BoundFormat bound = BoundFormat.of(format, parsing);
            parser = new Bound<>(bound, bound.newParser());
        }
        return parser;
    }

    private Bound<Serializer> serializer() {
        if (serializer == null) {
            BoundFormat bound = BoundFormat.of(format, serializing);
            bound.prepare();
            serializer = new Bound<>(bound, bound.newSerializer());
        }
        return serializer;
    }

    private record Bound<T>(BoundFormat format, T worker) {}
}
