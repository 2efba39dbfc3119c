package dev.polytopic.avro.internal;

import dev.polytopic.codec.CodecContext;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.Optional;
import org.apache.avro.Schema;

/**
 * A format's own schema, ready for any framing.
 *
 * @param derived whether the schema was derived from a type, so that its names and units are not the user's word
 * @param maxDepth how deep skipped data may nest
 */
record Layout(Shape shape, boolean derived, int maxDepth) {
    /** That of the context's Avro schema, DDL or columns. */
    static Layout of(CodecContext context) {
        Optional<String> json = context.schema().map(SchemaSource::toText).filter(Schemas::isJson);
        if (json.isPresent()) {
            return of(Schemas.parse(json.get()), context);
        }
        if (context.schema().isEmpty() && context.columns().isEmpty()) {
            throw new ValidationException("the avro codec needs a schema here: the one that the messages were written"
                    + " with, or `framing: confluent` and a registry");
        }
        Shape shape = ShapeMapping.shapeOf(SchemaDerivation.schemaOf(context.type()), Optional.empty());
        return new Layout(shape, true, context.option(CodecContext.MAX_DEPTH));
    }

    static Layout of(Schema schema, CodecContext context) {
        Shape shape = ShapeMapping.shapeOf(schema, context.given(AvroOptions.RECURSION_DEPTH));
        return new Layout(shape, false, context.option(CodecContext.MAX_DEPTH));
    }

    Schema schema() {
        return shape.schema();
    }

    Type type() {
        return shape.type();
    }

    Resolution newResolution() {
        return new Resolution(derived, maxDepth);
    }

    /** A reader of what was written with a schema that the user named, whose mismatch is the format's fault. */
    PartReader checkedReaderOf(Schema writer) {
        try {
            return newResolution().resolve(writer, shape);
        } catch (Mismatch mismatch) {
            throw new ValidationException("the schema cannot read writerSchema: "
                    + mismatch.toBadMessage().getMessage());
        }
    }

    /** A reader of what was written with a schema that messages name, whose mismatch is theirs. */
    PartReader lenientReaderOf(Schema writer) {
        try {
            return newResolution().resolve(writer, shape);
        } catch (Mismatch mismatch) {
            return mismatch.reader();
        }
    }
}
