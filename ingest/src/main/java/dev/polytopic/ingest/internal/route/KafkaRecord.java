package dev.polytopic.ingest.internal.route;

import dev.polytopic.codec.Headers;
import dev.polytopic.format.Format;
import dev.polytopic.ingest.internal.schema.Columns;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.internal.decode.RecordOrdinals;
import dev.polytopic.spark.internal.row.RecordHeaders;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** A view of a row that has the columns of Spark's Kafka source. Each task has its own, and points it at each row in turn. */
public final class KafkaRecord {
    /** The id in Kafka's TimestampType. */
    private static final int LOG_APPEND_TIME = 1;

    private static final Set<String> KEY_HEADERS = Set.of("__debezium.oldkey", "__debezium.newkey");

    private final RecordOrdinals ordinals;
    private final int timestampType;
    private final boolean hasLongPartition;
    private final boolean hasLongOffset;
    private final RecordHeaders headers = new RecordHeaders();
    private InternalRow row = new GenericInternalRow(0);
    private byte @Nullable [] value;

    /** For packed rows of some columns, in which text and bytes are laid out alike. */
    public KafkaRecord(StructType columns) {
        ordinals = check(columns);
        int type = Columns.indexOf(columns, "timestampType");
        timestampType = type >= 0 && columns.fields()[type].dataType() instanceof IntegerType ? type : -1;
        hasLongPartition = columns.fields()[ordinals.partition()].dataType() instanceof LongType;
        hasLongOffset = columns.fields()[ordinals.offset()].dataType() instanceof LongType;
    }

    /**
     * Finds Kafka's columns among some.
     *
     * @throws ValidationException if one is missing, or has another type
     */
    public static RecordOrdinals check(StructType columns) {
        Problems problems = new Problems();
        RecordOrdinals ordinals = RecordOrdinals.of(
                columns, TopicModel.builder("any", Format.binary()).build(), problems);
        Stream.of("topic", "partition", "offset", "timestamp", "key")
                .filter(name -> Columns.indexOf(columns, name) < 0)
                .forEach(name -> problems.add("the records have no column " + name
                        + "; ingest takes those of view=raw, or of Spark's Kafka source"));
        if (ordinals.timestamp() >= 0
                && !(columns.fields()[ordinals.timestamp()].dataType() instanceof TimestampType)) {
            problems.add("the column timestamp must be of type timestamp");
        }
        problems.throwIfAny();
        return ordinals;
    }

    /** Turns to a row. */
    public KafkaRecord of(InternalRow next) {
        if (next.isNullAt(ordinals.topic())
                || next.isNullAt(ordinals.partition())
                || next.isNullAt(ordinals.offset())) {
            throw new ValidationException("ingest needs every record's topic, partition and offset, and one is null");
        }
        row = next;
        value = null;
        return this;
    }

    public UTF8String topic() {
        return row.getUTF8String(ordinals.topic());
    }

    public int partition() {
        return hasLongPartition ? Math.toIntExact(row.getLong(ordinals.partition())) : row.getInt(ordinals.partition());
    }

    public long offset() {
        return hasLongOffset ? row.getLong(ordinals.offset()) : row.getInt(ordinals.offset());
    }

    /** In microseconds. */
    public @Nullable Long timestamp() {
        return row.isNullAt(ordinals.timestamp()) ? null : row.getLong(ordinals.timestamp());
    }

    /** Whether the broker set the timestamp. */
    public boolean hasAppendTime() {
        return timestampType >= 0 && row.getInt(timestampType) == LOG_APPEND_TIME;
    }

    public byte @Nullable [] key() {
        return row.getBinary(ordinals.key());
    }

    public byte @Nullable [] value() {
        value = value == null ? row.getBinary(ordinals.value()) : value;
        return value;
    }

    public boolean hasKey() {
        return !row.isNullAt(ordinals.key());
    }

    public boolean isTombstone() {
        return row.isNullAt(ordinals.value());
    }

    public Headers headers() {
        return headers.of(row, ordinals.headers());
    }

    /** A row of {@link Columns#ERRORS}. That of a masked topic keeps no bytes. */
    public InternalRow toError(String error, boolean isMasked) {
        return new GenericInternalRow(new Object[] {
            topic(),
            partition(),
            offset(),
            timestamp(),
            isMasked ? null : key(),
            isMasked ? null : value(),
            isMasked ? null : headerRows(),
            UTF8String.fromString(error)
        });
    }

    /** A value of {@link Columns#kafka}. If the key is masked, it lacks the headers in which Debezium repeats keys. */
    InternalRow toKafkaColumn(UTF8String topic, @Nullable Object key, boolean isKeyMasked) {
        ArrayData all = headerRows();
        ArrayData kept = all == null || !isKeyMasked
                ? all
                : new GenericArrayData(IntStream.range(0, all.numElements())
                        .mapToObj(header -> all.getStruct(header, 2))
                        .filter(header -> !KEY_HEADERS.contains(header.getString(0)))
                        .toArray());
        return new GenericInternalRow(new Object[] {topic, partition(), offset(), timestamp(), key, kept});
    }

    private @Nullable ArrayData headerRows() {
        return ordinals.headers() < 0 ? null : row.getArray(ordinals.headers());
    }
}
