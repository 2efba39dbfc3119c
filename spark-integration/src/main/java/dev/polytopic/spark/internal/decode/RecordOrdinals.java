package dev.polytopic.spark.internal.decode;

import dev.polytopic.format.Format;
import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.internal.row.RecordHeaders;
import dev.polytopic.validation.internal.Problems;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * The ordinals of a Kafka record's columns in a struct; -1 for those that it lacks.
 *
 * @param topic a STRING
 * @param partition an INT
 * @param offset a BIGINT
 * @param timestamp a TIMESTAMP
 * @param key BINARY or STRING
 * @param value BINARY or STRING
 * @param headers Spark's array of headers
 * @param type the struct itself
 */
public record RecordOrdinals(
        int topic, int partition, int offset, int timestamp, int key, int value, int headers, StructType type)
        implements Serializable {
    public static final List<String> NAMES =
            List.of("topic", "partition", "offset", "timestamp", "key", "value", "headers");

    public static RecordOrdinals of(StructType type, Model model, Problems problems) {
        List<String> bytes = List.of("binary", "string", "void");
        RecordOrdinals ordinals = new RecordOrdinals(
                find(type, "topic", List.of("string"), problems),
                find(type, "partition", List.of("int", "bigint"), problems),
                find(type, "offset", List.of("bigint", "int"), problems),
                // Only dead letters use it, so a column of this name with another type is ignored, not refused.
                find(type, "timestamp", List.of("timestamp"), new Problems()),
                find(type, "key", bytes, problems),
                find(type, "value", bytes, problems),
                find(type, "headers", List.of(RecordHeaders.TYPE.catalogString(), "void"), problems),
                type);
        if (ordinals.value < 0) {
            problems.add("the records have no column value; found " + String.join(", ", type.fieldNames()));
        }
        if (ordinals.topic < 0 && model.topics().size() > 1) {
            problems.add("the records have no column topic, which a model of several topics needs");
        }
        for (TopicModel topic : model.topics()) {
            topic.key()
                    .ifPresent(
                            format -> ordinals.checkEncoding(ordinals.key, format, problems.at(topic.name() + " key")));
            ordinals.checkEncoding(ordinals.value, topic.value(), problems.at(topic.name() + " value"));
        }
        return ordinals;
    }

    private void checkEncoding(int ordinal, Format format, Problems problems) {
        if (ordinal >= 0) {
            ParseColumn.checkEncoding(type.fields()[ordinal].dataType(), format, problems);
        }
    }

    /** A key's or a value's bytes. Spark's text is UTF-8 already. */
    byte @Nullable [] bytes(InternalRow record, int ordinal) {
        if (ordinal < 0 || record.isNullAt(ordinal)) {
            return null;
        }
        return type.fields()[ordinal].dataType() instanceof BinaryType
                ? record.getBinary(ordinal)
                : record.getUTF8String(ordinal).copy().getBytes();
    }

    /** The partition or the offset. */
    @Nullable
    Object number(InternalRow record, int ordinal) {
        return ordinal < 0 || record.isNullAt(ordinal) ? null : record.get(ordinal, type.fields()[ordinal].dataType());
    }

    /** The message's time in milliseconds. Kafka gives -1 for a message that has none. */
    long millis(InternalRow record) {
        return timestamp < 0
                        || !(type.fields()[timestamp].dataType() instanceof TimestampType)
                        || record.isNullAt(timestamp)
                ? -1
                : Math.floorDiv(record.getLong(timestamp), 1000L);
    }

    private static int find(StructType type, String name, List<String> allowedTypes, Problems problems) {
        int[] matches = IntStream.range(0, type.length())
                .filter(i -> type.fields()[i].name().equalsIgnoreCase(name))
                .toArray();
        if (matches.length == 0) {
            return -1;
        }
        String found = type.fields()[matches[0]].dataType().catalogString();
        if (matches.length > 1) {
            problems.add("the column " + name + " is ambiguous: there are " + matches.length);
        } else if (!allowedTypes.contains(found)) {
            problems.add("the column " + name + " must be of type " + allowedTypes.get(0) + ", found " + found);
        }
        return matches[0];
    }
}
