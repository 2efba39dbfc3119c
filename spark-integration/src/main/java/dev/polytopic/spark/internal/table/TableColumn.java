package dev.polytopic.spark.internal.table;

import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.decode.TopicFormats;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A column of a table, and the part of a message that fills it.
 *
 * @param field its name and type
 * @param part the part
 * @param source for {@link Part#RECORD}, the name of the record's column
 * @param topic for {@link Part#TOPIC}, the topic's index in the model
 */
public record TableColumn(StructField field, Part part, String source, int topic) implements Serializable {
    /** What fills a column. */
    public enum Part {
        /** A column of the record that needs no decoding, such as its offset. */
        RECORD,
        KEY,
        VALUE,
        /** A field of the value. These come first in a table, and in the value's order. */
        VALUE_FIELD,
        /** A struct of one topic's key and value, which is null for the others' messages. */
        TOPIC,
        SCHEMA_ID,
        TOMBSTONE,
        ERROR
    }

    static TableColumn of(String name, DataType type, Part part) {
        return new TableColumn(DataTypes.createStructField(name, type, true), part, name, -1);
    }

    static TableColumn ofRecord(String name, StructField source) {
        return new TableColumn(
                new StructField(name, source.dataType(), source.nullable(), source.metadata()),
                Part.RECORD,
                source.name(),
                -1);
    }

    static TableColumn ofTopic(String alias, int topic, TopicFormats formats) {
        StructType pair = new StructType().add("key", formats.keyType()).add("value", formats.valueType());
        return new TableColumn(DataTypes.createStructField(alias, pair, true), Part.TOPIC, alias, topic);
    }

    /** A column for each field of a value. All are nullable, since a tombstone has no fields. */
    static List<TableColumn> ofFields(StructType value) {
        return Stream.of(value.asNullable().fields())
                .map(field -> new TableColumn(field, Part.VALUE_FIELD, field.name(), -1))
                .toList();
    }

    public String name() {
        return field.name();
    }

    /** This column with only the fields, at any depth, that a query looks at. */
    TableColumn keeping(Demand demand) {
        return new TableColumn(
                new StructField(name(), demand.partOf(field.dataType()), field.nullable(), field.metadata()),
                part,
                source,
                topic);
    }
}
