package dev.polytopic.schema;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.schema.internal.Locations;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The content of a schema, in whatever language its codec reads. Immutable.
 *
 * <p>It is read when it is made, so it travels to executors that cannot see the file. Every factory throws
 * {@link ValidationException} when the schema cannot be read.
 */
public final class SchemaSource implements Serializable {
    private static final long serialVersionUID = 1;

    private final byte[] content;
    private final @Nullable URI location;

    private SchemaSource(byte[] content, @Nullable URI location) {
        this.content = content;
        this.location = location;
    }

    /** A schema given as text: DDL, an Avro schema, a {@code .proto} file. */
    public static SchemaSource text(String schema) {
        return new SchemaSource(schema.getBytes(UTF_8), null);
    }

    /** A schema given as bytes, such as a protobuf descriptor set. */
    public static SchemaSource bytes(byte[] schema) {
        return new SchemaSource(schema.clone(), null);
    }

    /** The DDL of a type. */
    public static SchemaSource of(Type type) {
        return text(type.toString());
    }

    /**
     * The DDL of a Java record or bean, with its fields in the order declared. Only primitives are NOT NULL.
     *
     * <ul>
     *   <li>An enum, {@code char}, {@code UUID}, {@code URI}, {@code LocalTime} or {@code ZoneId} is a STRING.
     *   <li>{@code BigDecimal} is DECIMAL(38,18), as in Spark, and {@code BigInteger} is DECIMAL(38,0).
     *   <li>{@code byte[]} and {@code ByteBuffer} are BINARY.
     *   <li>{@code LocalDate} and {@code java.sql.Date} are DATE, {@code LocalDateTime} is TIMESTAMP_NTZ, and
     *       {@code Duration} is INTERVAL DAY TO SECOND.
     *   <li>{@code Instant}, {@code OffsetDateTime}, {@code ZonedDateTime}, {@code java.util.Date} and
     *       {@code java.sql.Timestamp} are TIMESTAMP.
     *   <li>An array or a collection is an ARRAY, a map is a MAP, and another record or bean is a STRUCT.
     *       {@code Optional<T>} has the type of {@code T}.
     * </ul>
     *
     * @throws ValidationException naming each field that has no type, or that contains its own class
     */
    public static SchemaSource of(Class<?> javaType) {
        return of(JavaTypes.typeOf(javaType));
    }

    /** A local file. */
    public static SchemaSource file(Path file) {
        return at(file.toAbsolutePath().toUri());
    }

    /** A class-path resource, named from the root. */
    public static SchemaSource resource(String name) {
        return at(Locations.of("classpath:" + name));
    }

    /**
     * Whatever is at a location: {@code file:}, {@code classpath:}, {@code http(s):} and, with the Spark integration,
     * any of Hadoop's file systems. A URL must answer with status 200 within 20 seconds.
     */
    public static SchemaSource at(URI location) {
        try {
            return new SchemaSource(Locations.read(location), location);
        } catch (IOException e) {
            String reason = e instanceof NoSuchFileException missing
                    ? Objects.requireNonNullElse(missing.getReason(), "it does not exist")
                    : e.getMessage();
            throw new ValidationException("cannot read " + Locations.describe(location) + ": " + reason);
        }
    }

    /** The content as it is. */
    public byte[] toBytes() {
        return content.clone();
    }

    /**
     * The content as text: UTF-8, or UTF-16 after a byte-order mark.
     *
     * @throws ValidationException if it is neither
     */
    public String toText() {
        int mark = content.length < 2 ? 0 : ByteBuffer.wrap(content).getChar();
        Charset charset = mark == 0xFEFF ? UTF_16BE : mark == 0xFFFE ? UTF_16LE : UTF_8;
        try {
            String text = charset.newDecoder().decode(ByteBuffer.wrap(content)).toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new ValidationException(this + " is not text in the " + charset + " encoding; save it as UTF-8");
        }
    }

    /** Where the content was read from, which is where its imports are looked for. */
    public Optional<URI> location() {
        return Optional.ofNullable(location);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SchemaSource that
                && Arrays.equals(content, that.content)
                && Objects.equals(location, that.location);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(content);
    }

    @Override
    public String toString() {
        return location == null ? "the schema" : Locations.describe(location);
    }
}
