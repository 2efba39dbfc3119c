package dev.polytopic.avro;

import dev.polytopic.avro.internal.schema.TypeToSchema;
import dev.polytopic.format.Format;
import dev.polytopic.type.Type;
import org.apache.avro.Schema;

/**
 * Keeps programs that were compiled against the 0.1.0 bundle linking. They call these two methods of {@link Avro} with
 * the relocated {@code Schema}, and the JVM finds them in this superclass.
 */
class RelocatedAvro {
    RelocatedAvro() {}

    /** As {@link Avro#format(Schema)}. */
    public static Format format(Schema schema) {
        return Avro.format(schema.toString());
    }

    /** As {@link Avro#schemaOf}. */
    public static Schema schemaOf(Type type) {
        return TypeToSchema.schemaOf(type);
    }

    static String schemaTextOf(Type type) {
        return schemaOf(type).toString();
    }
}
