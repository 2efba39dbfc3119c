package dev.polytopic.spark.internal.fetch;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes the reader of each task, for batches and streams. It filters and makes rows on the task's thread.
 *
 * @param filter passes the records that become rows
 * @param limit the most rows that a task gives
 * @param rowMaker makes the rows
 */
record RecordReaders(RecordFilter filter, long limit, ScanOutput.RowMaker rowMaker) implements PartitionReaderFactory {

    /** These readers, but Spark's own for the endless ranges of its real-time trigger, which must not wait for a buffer. */
    PartitionReaderFactory orInRealTime(PartitionReaderFactory kafka) {
        return partition -> (partition instanceof RangePartition ? this : kafka).createReader(partition);
    }

    @Override
    public PartitionReader<InternalRow> createReader(InputPartition partition) {
        Records records = ((RangePartition) partition).open();
        return new PartitionReader<>() {
            /** Null until the first record, since the range itself may be hidden in Spark's private class. */
            private ScanOutput.@Nullable Rows rows;

            private @Nullable InternalRow row;
            private long given;

            @Override
            public boolean next() throws IOException {
                if (given >= limit) {
                    return false;
                }
                row = rows == null ? null : rows.next();
                while (row == null) {
                    InternalRow record = records.next();
                    if (record == null) {
                        return false;
                    }
                    if (rows == null) {
                        rows = rowMaker.open(KafkaColumn.partitionOf(record), KafkaColumn.OFFSET.numberOf(record));
                    }
                    row = filter.test(record) ? rows.of(record) : null;
                }
                given++;
                return true;
            }

            @Override
            public InternalRow get() {
                return requireNonNull(row);
            }

            @Override
            public CustomTaskMetric[] currentMetricsValues() {
                return Stream.concat(
                                records.metrics().stream(), rows == null ? Stream.empty() : rows.metrics().stream())
                        .toArray(CustomTaskMetric[]::new);
            }

            @Override
            public void close() throws IOException {
                try (records) {
                    if (rows != null) {
                        rows.close();
                    }
                }
            }
        };
    }
}
