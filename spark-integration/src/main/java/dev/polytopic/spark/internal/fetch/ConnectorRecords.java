package dev.polytopic.spark.internal.fetch;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.jspecify.annotations.Nullable;

/**
 * The fallback for {@link ReadAhead}: Spark's own reader, on the task's thread. It does not reveal when it polls, so
 * records are buffered until their topic's id has been checked.
 */
final class ConnectorRecords implements Records {
    private static final long ROOM_BYTES = 1 << 20;

    private final PartitionReader<InternalRow> reader;
    private final Queue<InternalRow> checked = new ArrayDeque<>();
    private PinnedTopics topics;
    private boolean isClosed;

    ConnectorRecords(PartitionReader<InternalRow> reader, PinnedTopics topics) {
        this.reader = reader;
        this.topics = topics;
    }

    @Override
    public @Nullable InternalRow next() throws IOException {
        if (checked.isEmpty() && !isClosed) {
            fill();
        }
        return checked.poll();
    }

    private void fill() throws IOException {
        long bytes = 0;
        while (bytes < ROOM_BYTES && reader.next()) {
            InternalRow record = reader.get().copy();
            checked.add(record);
            bytes += OVERHEAD_BYTES + (record instanceof UnsafeRow row ? row.getSizeInBytes() : 0);
        }
        if (!checked.isEmpty()) {
            topics = topics.only(
                    List.of(KafkaColumn.partitionOf(checked.element()).topic()));
        }
        if (!topics.lost().isEmpty()) {
            checked.clear();
            close();
        } else if (bytes < ROOM_BYTES) {
            close();
        }
    }

    @Override
    public List<CustomTaskMetric> metrics() {
        return List.of(reader.currentMetricsValues());
    }

    @Override
    public void close() throws IOException {
        if (!isClosed) {
            isClosed = true;
            reader.close();
        }
    }
}
