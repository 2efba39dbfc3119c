package dev.polytopic.avro.internal.schema;

import dev.polytopic.type.Type;
import dev.polytopic.validation.internal.Problems;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.JsonProperties;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/**
 * Derives the schema of a type, such that the schema maps back to the same type. A nested record is named
 * {@code FIELD_record}, with its parent's full name as the namespace. Decimals are bytes, and a nullable field has the
 * default null.
 */
public final class TypeToSchema {
    /** The property that marks an int as narrower. Other readers ignore it. */
    private static final String NARROW_TYPE = "polytopic.type";

    private static final Pattern NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

    /** Stands for a hyphen, which the library lets into a name only as it parses a schema. */
    private static final String HYPHEN = "__hyphen__";

    private final Problems problems = new Problems();

    private final boolean takesHyphens;
    private boolean hasHyphens;

    private TypeToSchema(boolean takesHyphens) {
        this.takesHyphens = takesHyphens;
    }

    /** The schema of a type. Throws {@link ValidationException} with every part that Avro cannot hold. */
    public static Schema schemaOf(Type type) {
        return new TypeToSchema(false).whole(type);
    }

    /** As {@link #schemaOf}, for a type that the user declared. Its names may have hyphens, which not every consumer takes. */
    public static Schema withHyphens(Type type) {
        return new TypeToSchema(true).whole(type);
    }

    private Schema whole(Type type) {
        Schema schema = derive(type, "topLevelRecord", "");
        problems.throwIfAny();
        return hasHyphens ? SchemaText.parseForeign(List.of(schema.toString().replace(HYPHEN, "-"))) : schema;
    }

    static Type integerType(Schema schema) {
        return Stream.<Type>of(Type.Simple.TINYINT, Type.Simple.SMALLINT)
                .filter(narrow -> narrow.toString().equals(schema.getProp(NARROW_TYPE)))
                .findFirst()
                .orElse(Type.Simple.INT);
    }

    private Schema derive(Type type, String recordName, String path) {
        return switch (type.kind()) {
            case BOOLEAN -> Schema.create(Schema.Type.BOOLEAN);
            case TINYINT, SMALLINT -> marked(Schema.Type.INT, NARROW_TYPE, type.toString());
            case INT -> Schema.create(Schema.Type.INT);
            case BIGINT -> Schema.create(Schema.Type.LONG);
            case FLOAT -> Schema.create(Schema.Type.FLOAT);
            case DOUBLE -> Schema.create(Schema.Type.DOUBLE);
            case STRING -> Schema.create(Schema.Type.STRING);
            case BINARY -> Schema.create(Schema.Type.BYTES);
            case DECIMAL -> decimal((Type.Decimal) type);
            case DATE -> LogicalTypes.date().addToSchema(Schema.create(Schema.Type.INT));
            case TIMESTAMP -> LogicalTypes.timestampMicros().addToSchema(Schema.create(Schema.Type.LONG));
            case TIMESTAMP_NTZ -> LogicalTypes.localTimestampMicros().addToSchema(Schema.create(Schema.Type.LONG));
            case INTERVAL -> marked(Schema.Type.LONG, AvroLogicalType.SPARK_TYPE, "interval day to second");
            case ARRAY -> Schema.createArray(schemaOfField(((Type.ArrayOf) type).field(0), recordName, path));
            case MAP -> map((Type.MapOf) type, recordName, path);
            case STRUCT -> record((Type.Struct) type, recordName, path);
        };
    }

    private Schema schemaOfField(Type.Field field, String recordName, String path) {
        Schema schema = derive(field.type(), recordName, path);
        return field.nullable() ? Schema.createUnion(Schema.create(Schema.Type.NULL), schema) : schema;
    }

    private Schema map(Type.MapOf type, String recordName, String path) {
        if (type.key() != Type.Simple.STRING) {
            refuse(path, "a map with " + type.key() + " keys; cast the keys to STRING, or use an array of structs");
        }
        return Schema.createMap(schemaOfField(type.entry().field(Type.MapOf.VALUE), recordName, path));
    }

    private Schema record(Type.Struct type, String recordName, String path) {
        List<Schema.Field> fields = new ArrayList<>();
        Set<String> names = new HashSet<>();
        for (Type.Field field : type.fields()) {
            String name = takesHyphens ? field.name().replace("-", HYPHEN) : field.name();
            hasHyphens |= field.name().contains("-");
            String fieldPath = path.isEmpty() ? field.quotedName() : path + "." + field.quotedName();
            if (!NAME.matcher(name).matches()) {
                boolean onlyHasHyphens = NAME.matcher(name.replace('-', '_')).matches();
                refuse(
                        fieldPath,
                        "this name; rename it with A-Z, a-z, _ and, after the first character, 0-9"
                                + (onlyHasHyphens ? ", or declare it in a schema if your consumers take hyphens" : ""));
            } else if (!names.add(name)) {
                refuse(fieldPath, "two fields of one name; rename one");
            } else {
                // The suffix keeps a field such as `string` from naming its record after a primitive.
                Schema schema = schemaOfField(field, recordName + "." + name + "_record", fieldPath);
                fields.add(new Schema.Field(name, schema, null, field.nullable() ? JsonProperties.NULL_VALUE : null));
            }
        }
        return Schema.createRecord(recordName, null, null, false, fields);
    }

    private void refuse(String path, String what) {
        problems.add((path.isEmpty() ? "" : path + ": ") + "Avro cannot hold " + what);
    }

    private static Schema decimal(Type.Decimal type) {
        return LogicalTypes.decimal(type.precision(), type.scale()).addToSchema(Schema.create(Schema.Type.BYTES));
    }

    private static Schema marked(Schema.Type type, String property, String value) {
        Schema schema = Schema.create(type);
        schema.addProp(property, value);
        return schema;
    }
}
