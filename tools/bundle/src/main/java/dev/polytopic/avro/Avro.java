package dev.polytopic.avro;

import dev.polytopic.avro.internal.AvroCodec;
import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import org.apache.avro.Schema;

/**
 * Replaces the Avro codec's class of this name in the bundle, with the same methods. Only this class is not relocated,
 * so that its {@code Schema} is the user's. It must therefore pass schemas to the other classes only as text.
 */
public final class Avro extends RelocatedAvro {
    private Avro() {}

    public static Format format() {
        return Format.of(AvroCodec.NAME);
    }

    public static Format format(String schema) {
        return format().withSchema(schema);
    }

    public static Format format(SchemaSource schema) {
        return format().withSchema(schema);
    }

    public static Format format(Schema schema) {
        return format(schema.toString());
    }

    public static Schema schemaOf(Type type) {
        return new Schema.Parser().parse(schemaTextOf(type));
    }
}
