package dev.polytopic.benchmarks;

import static org.apache.spark.sql.functions.lit;

import dev.polytopic.avro.Avro;
import dev.polytopic.csv.Csv;
import dev.polytopic.format.Format;
import dev.polytopic.json.Json;
import dev.polytopic.protobuf.Protobuf;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import dev.polytopic.xml.Xml;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** A format, as Polytopic is told it and as Spark's own functions are called for it. Messages are BINARY on both sides. */
public enum Encoding {
    JSON("JSON"),
    AVRO("Avro"),
    PROTOBUF("protobuf"),
    CSV("CSV"),
    XML("XML");

    private final String label;

    Encoding(String label) {
        this.label = label;
    }

    String label() {
        return label;
    }

    /** The shape that this format takes for another; none if it cannot hold it. */
    Optional<Shape> fitted(Shape shape) {
        return Optional.of(this == CSV && shape == Shape.ORDER ? Shape.FLAT_ORDER : shape)
                .filter(fitted -> fitted.fits(this));
    }

    Format format(Shape shape) {
        return switch (this) {
            case JSON -> Json.format(shape.ddl());
            case AVRO -> Avro.format(avroSchema(shape));
            case PROTOBUF ->
                Protobuf.format(SchemaSource.bytes(Descriptors.of(shape))).withOption("message", Descriptors.MESSAGE);
            // Spark's own default, which is not RFC 4180's.
            case CSV -> Csv.format(shape.ddl()).withOption("escape", "\\");
            case XML -> Xml.format(shape.ddl());
        };
    }

    Column sparkParse(Column bytes, Shape shape) {
        Column text = bytes.cast(DataTypes.StringType);
        return switch (this) {
            case JSON -> functions.from_json(text, shape.type());
            case AVRO -> org.apache.spark.sql.avro.functions.from_avro(bytes, avroSchema(shape));
            case PROTOBUF ->
                org.apache.spark.sql.protobuf.functions.from_protobuf(
                        bytes, Descriptors.MESSAGE, Descriptors.of(shape), Map.of("emit.default.values", "true"));
            case CSV -> functions.from_csv(text, lit(shape.ddl()), Map.of());
            case XML -> functions.from_xml(text, shape.type());
        };
    }

    Column sparkSerialize(Column value, Shape shape) {
        Column message = switch (this) {
            case JSON -> functions.to_json(value);
            case AVRO -> org.apache.spark.sql.avro.functions.to_avro(value, avroSchema(shape));
            case PROTOBUF ->
                org.apache.spark.sql.protobuf.functions.to_protobuf(value, Descriptors.MESSAGE, Descriptors.of(shape));
            case CSV -> functions.to_csv(value);
            // Without indentation, as Polytopic writes it.
            case XML -> functions.to_xml(value, Map.of("indent", ""));
        };
        return message.cast(DataTypes.BinaryType);
    }

    private static String avroSchema(Shape shape) {
        return Avro.schemaOf(Type.parse(shape.ddl())).toString();
    }
}
