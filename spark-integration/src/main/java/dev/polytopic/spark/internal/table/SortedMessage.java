package dev.polytopic.spark.internal.table;

import dev.polytopic.internal.change.LogPosition;
import dev.polytopic.internal.change.Operation;
import dev.polytopic.spark.internal.change.Change;
import dev.polytopic.spark.internal.change.ChangeEnvelope;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.decode.TopicFormats;
import dev.polytopic.spark.internal.row.RowUnpacker;
import dev.polytopic.validation.ValidationException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** A decoded row, with the key, offset and time that order it among the others. */
final class SortedMessage {
    /** The column with the row's key, for a topic whose messages are split into changes. */
    static final String ROW_KEY = "__polytopic_row_key";

    /** The id in Kafka's TimestampType, copied because a job that only decodes may lack Kafka's client. */
    private static final int LOG_APPEND_TIME = 1;

    final InternalRow row;
    final long bucket;
    final UTF8String topic;
    final long partition;
    final long offset;
    final byte @Nullable [] key;
    final int status;

    /** Its change, if the topic has an envelope and this message is good. */
    final @Nullable Change change;

    private final @Nullable Long micros;

    /**
     * The ordinals of a decoded row's columns. Its bucket comes after them.
     *
     * @param changed the columns of a changed row; none without an envelope
     * @param timestamp -1 if the rows have none
     * @param timestampType -1 if the rows have none
     * @param decoded the ordinal of the decoder's first column
     * @param key the ordinal of the column that identifies a row
     */
    record Ordinals(
            StructType type,
            TopicFormats formats,
            StructType changed,
            int topic,
            int partition,
            int offset,
            int timestamp,
            int timestampType,
            int decoded,
            int key)
            implements Serializable {
        static Ordinals of(StructType type, TopicFormats formats) {
            List<String> names = Stream.of(type.fieldNames())
                    .map(name -> name.toLowerCase(Locale.ROOT))
                    .toList();
            if (!names.containsAll(List.of("partition", "offset"))) {
                throw new ValidationException("view=latest needs the records' columns partition and offset");
            }
            ChangeEnvelope envelope = formats.envelope();
            return new Ordinals(
                    type,
                    formats,
                    envelope == null ? new StructType() : envelope.row(),
                    names.indexOf("topic"),
                    names.indexOf("partition"),
                    names.indexOf("offset"),
                    ifTyped(type, names.indexOf("timestamp"), DataTypes.TimestampType),
                    ifTyped(type, names.indexOf("timestamptype"), DataTypes.IntegerType),
                    names.indexOf(RecordDecoder.INDEX),
                    names.indexOf(keyColumnOf(formats)));
        }

        private static int ifTyped(StructType type, int ordinal, DataType wanted) {
            return ordinal >= 0 && type.fields()[ordinal].dataType().equals(wanted) ? ordinal : -1;
        }
    }

    /** Copies a row of the sorted frame. */
    SortedMessage(InternalRow sorted, Ordinals ordinals) {
        row = sorted.copy();
        bucket = row.getLong(ordinals.type().length());
        topic = row.getUTF8String(ordinals.topic());
        partition = number(ordinals, ordinals.partition());
        offset = number(ordinals, ordinals.offset());
        status = row.getInt(ordinals.decoded() + RecordDecoder.STATUS_ORDINAL);
        byte[] packedKey = row.getBinary(ordinals.decoded() + RecordDecoder.KEY_ORDINAL);
        TopicFormats formats = ordinals.formats();
        byte[] own = row.getBinary(ordinals.key());
        boolean isPacked = formats.key() != null && Arrays.equals(own, packedKey);
        key = isPacked && new RowUnpacker(formats.keyType()).unpack(packedKey) == null ? null : own;
        InternalRow fields = formats.envelope() == null
                ? null
                : (InternalRow) new RowUnpacker(formats.valueType())
                        .unpack(row.getBinary(ordinals.decoded() + RecordDecoder.VALUE_ORDINAL));
        change = fields == null ? null : Change.of(fields, ordinals.changed());
        // Log-append times cannot order a TRUNCATE against other partitions, since a producer sends to several brokers
        // at once.
        boolean isTimeOfAppend =
                ordinals.timestampType() >= 0 && row.getInt(ordinals.timestampType()) == LOG_APPEND_TIME;
        micros = ordinals.timestamp() < 0 || row.isNullAt(ordinals.timestamp()) || (isTimeOfAppend && truncates())
                ? null
                : row.getLong(ordinals.timestamp());
    }

    static String keyColumnOf(TopicFormats formats) {
        return formats.splitting() == null ? RecordDecoder.KEY : ROW_KEY;
    }

    boolean truncates() {
        return change != null && change.is(Operation.TRUNCATE);
    }

    boolean deletes() {
        return status == RecordDecoder.TOMBSTONE || (change != null && change.is(Operation.DELETE));
    }

    Change.Gap gapIn(int column) {
        return change == null ? Change.Gap.NONE : change.gapIn(column);
    }

    boolean hasKeyOf(SortedMessage other) {
        return Arrays.equals(key, other.key) && topic.equals(other.topic);
    }

    /**
     * Positive if this is later than the other, negative if earlier, and zero if unknown. Offsets decide within a
     * partition. Between partitions the database's log position decides, or else Kafka's timestamp.
     */
    int orderTo(SortedMessage other) {
        return partition == other.partition
                ? Long.compare(offset, other.offset)
                : LogPosition.order(
                        change == null ? null : change.position(),
                        micros,
                        other.change == null ? null : other.change.position(),
                        other.micros);
    }

    private long number(Ordinals ordinals, int ordinal) {
        if (!(row.get(ordinal, ordinals.type().fields()[ordinal].dataType()) instanceof Number number)) {
            throw new ValidationException("view=latest needs every record's partition and offset, and one is null");
        }
        return number.longValue();
    }
}
