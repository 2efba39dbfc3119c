package dev.polytopic.spark.internal.fetch;

import dev.polytopic.spark.internal.row.RecordHeaders;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The columns of Spark's Kafka source, in its order. */
public enum KafkaColumn {
    KEY("key", DataTypes.BinaryType),
    VALUE("value", DataTypes.BinaryType),
    TOPIC("topic", DataTypes.StringType),
    PARTITION("partition", DataTypes.IntegerType),
    OFFSET("offset", DataTypes.LongType),
    TIMESTAMP("timestamp", DataTypes.TimestampType),
    TIMESTAMP_TYPE("timestampType", DataTypes.IntegerType),
    HEADERS("headers", RecordHeaders.TYPE);

    /** All of them. */
    public static final StructType SCHEMA = new StructType(Stream.of(values())
            .map(column -> DataTypes.createStructField(column.label, column.type, true))
            .toArray(StructField[]::new));

    private final String label;

    @SuppressWarnings("ImmutableEnumChecker") // Spark's types never change.
    private final DataType type;

    KafkaColumn(String label, DataType type) {
        this.label = label;
        this.type = type;
    }

    /** The column that Spark's source calls so. */
    public static Optional<KafkaColumn> named(String name) {
        return Stream.of(values()).filter(column -> column.label.equals(name)).findFirst();
    }

    /** The partition that a record came from. */
    static TopicPartition partitionOf(InternalRow record) {
        return new TopicPartition(String.valueOf(TOPIC.of(record)), (int) PARTITION.numberOf(record));
    }

    /** This column of a record, which must be the partition, the offset or the time. */
    @SuppressWarnings("EnumOrdinal") // The order is the record's.
    public long numberOf(InternalRow record) {
        return this == PARTITION ? record.getInt(ordinal()) : record.getLong(ordinal());
    }

    /** This column of a record, as Spark holds it. It is valid until the next record is taken. */
    @SuppressWarnings("EnumOrdinal") // The order is the record's.
    public @Nullable Object of(InternalRow record) {
        // The row's own get looks the type up for each value.
        return switch (this) {
            case KEY, VALUE -> record.getBinary(ordinal());
            case TOPIC -> record.getUTF8String(ordinal());
            case PARTITION, TIMESTAMP_TYPE -> record.getInt(ordinal());
            case OFFSET, TIMESTAMP -> record.getLong(ordinal());
            case HEADERS -> record.getArray(ordinal());
        };
    }
}
