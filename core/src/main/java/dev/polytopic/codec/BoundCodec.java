package dev.polytopic.codec;

import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.Map;

/**
 * A codec with its schema and options. Tasks share it, so it must be thread-safe; it need not be serializable.
 *
 * <p>A codec that offers one direction only leaves out the other method.
 */
public interface BoundCodec {
    /** The type of the values that parsers write and serializers read. */
    Type type();

    /** A parser for one task. */
    default Parser newParser() {
        throw new ValidationException("this codec only serializes");
    }

    /** A serializer for one task. */
    default Serializer newSerializer() {
        throw new ValidationException("this codec only parses");
    }

    /**
     * A parser for one task, asked for instead of {@link #newParser} under {@code records: many}. {@link #type} stays
     * that of one record: Polytopic makes the ARRAY, and puts the record's index into errors.
     */
    default RecordParser newRecordParser() {
        throw new ValidationException("option records: this format cannot read many records from one message");
    }

    /** A serializer for one task, asked for instead of {@link #newSerializer} under {@code records: many}. */
    default RecordSerializer newRecordSerializer() {
        throw new ValidationException("option records: this format cannot write many records to one message");
    }

    /**
     * Does what must happen once before the first message is serialized, such as registering the schema. Called on the
     * driver after all validation has passed, and on each executor, where {@link CodecContext#pin} repeats the
     * driver's results.
     */
    default void prepare() {}

    /** The headers to send with each message that is not null, by name. Asked after {@link #prepare}. */
    default Map<String, byte[]> headers() {
        return Map.of();
    }
}
