package dev.polytopic.spark.internal.source;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.decode.DeadLetterSender;
import dev.polytopic.spark.internal.decode.PartitionCounts;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.decode.ScanLog;
import dev.polytopic.spark.internal.decode.ScanMetrics;
import dev.polytopic.spark.internal.fetch.KafkaColumn;
import dev.polytopic.spark.internal.fetch.ScanOutput;
import dev.polytopic.spark.internal.table.TableDescription;
import dev.polytopic.spark.internal.table.TableRows;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.longlong.Roaring64NavigableMap;

/** Decodes the records of one partition into a table's rows, and counts them. Each task has its own. */
final class ScanRows implements ScanOutput.Rows {
    private final Maker maker;
    private final TopicPartition partition;
    private final long from;
    private final TableRows rows;
    private final Evaluator.Task decoding;
    private final Evaluator.Task decodingAgain;
    private final long[] byStatus = new long[3];
    private final Roaring64NavigableMap sentBefore;
    private final boolean hasSentAny;
    private final Roaring64NavigableMap sentNow = new Roaring64NavigableMap();

    /**
     * All that a task needs.
     *
     * @param table the table
     * @param deadLetters where bad messages go, if anywhere
     * @param log what the table's scans have read
     */
    record Maker(TableDescription table, DeadLetterSender.@Nullable Target deadLetters, ScanLog log)
            implements ScanOutput.RowMaker {
        @Override
        public ScanOutput.Rows open(TopicPartition partition, long from) {
            return new ScanRows(this, partition, from);
        }
    }

    private ScanRows(Maker maker, TopicPartition partition, long from) {
        this.maker = maker;
        this.partition = partition;
        this.from = from;
        rows = maker.table().newRows(KafkaColumn.SCHEMA);
        RecordDecoder decoder = maker.table().decoder();
        decodingAgain = decoder.newTask();
        decoding = maker.deadLetters() == null
                ? decodingAgain
                : decoder.sendingTo(maker.deadLetters()).newTask();
        sentBefore = maker.log().lettersSentFrom(partition);
        hasSentAny = !sentBefore.isEmpty();
    }

    @Override
    public @Nullable InternalRow of(InternalRow record) {
        long offset = KafkaColumn.OFFSET.numberOf(record);
        boolean isSent = hasSentAny && sentBefore.contains(offset);
        InternalRow decoded = (InternalRow) requireNonNull((isSent ? decodingAgain : decoding).apply(record));
        int status = decoded.getInt(RecordDecoder.STATUS_ORDINAL);
        byStatus[status]++;
        if (status == RecordDecoder.BAD && maker.deadLetters() != null && !isSent) {
            sentNow.addLong(offset);
        }
        return rows.of(record, decoded);
    }

    @Override
    public @Nullable InternalRow next() {
        return rows.next();
    }

    @Override
    public List<CustomTaskMetric> metrics() {
        return ScanMetrics.of(PartitionCounts.toCounts(byStatus));
    }

    @Override
    public void close() {
        maker.log().add(new ScanLog.Entry(partition, from, PartitionCounts.toCounts(byStatus), sentNow));
    }
}
