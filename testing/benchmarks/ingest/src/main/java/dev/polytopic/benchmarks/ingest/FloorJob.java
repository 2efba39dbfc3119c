package dev.polytopic.benchmarks.ingest;

import dev.polytopic.ingest.internal.lake.Destination;
import dev.polytopic.ingest.internal.lake.Lake;
import dev.polytopic.ingest.internal.lake.LakeTable;
import dev.polytopic.ingest.internal.schema.Columns;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * The least that ingest could cost: it starts Spark, and hands the same rows to ingest's own writer, in the same files and commits.
 * It has no Kafka, no decoding, no stream and no Spark job. It also fills the table that a race of upserts starts with.
 */
public final class FloorJob {
    private final Workload workload;
    private final Lake lake;
    private final int rows;

    private FloorJob(Workload workload, Lake lake) {
        this.workload = workload;
        this.lake = lake;
        rows = workload.isUpsert() ? workload.storedRows() : workload.messages();
    }

    /** Takes the workload's name and the tables' folder. A table that exists may lack ingest's own columns. */
    public static void main(String[] arguments) throws IOException {
        try (SparkSession spark = HandWrittenJob.session(arguments[1]).getOrCreate()) {
            Lake lake = new Lake(spark, Destination.of(spark, arguments[1], Optional.empty()), true);
            new FloorJob(Workload.parse(arguments[0]), lake).run();
        }
    }

    private void run() throws IOException {
        DataType key = workload.isUpsert() ? StructType.fromDDL(Event.KEY_DDL) : DataTypes.BinaryType;
        StructType columns = StructType.fromDDL(Event.DDL)
                .add(Columns.RESCUED, DataTypes.StringType)
                .add(Columns.KAFKA, Columns.stored(Columns.kafka(key)));
        List<String> topics = workload.topicNames();
        for (long first = 0; first < rows; first += Workload.MESSAGES_PER_COMMIT) {
            long end = Math.min(rows, first + Workload.MESSAGES_PER_COMMIT);
            for (int index = 0; index < topics.size(); index++) {
                append(lake.findOrCreate(topics.get(index), columns, List.of()), topics.get(index), first + index, end);
            }
        }
    }

    private void append(LakeTable table, String topic, long first, long end) throws IOException {
        LakeTable.TaskAppend append = table.newTaskAppend().orElseThrow();
        UTF8String name = UTF8String.fromString(topic);
        try (DataWriter<InternalRow> writer = append.writers().createWriter(0, first)) {
            for (long id = first; id < end; id += workload.topics()) {
                writer.write(rowOf(Event.of(id, topic), name));
            }
            append.commit(List.of(writer.commit()), table.offsets().next(Map.of()));
        }
        lake.maintain(List.of(table));
    }

    /** The rows that upserts find are older than any message of their topic. */
    private InternalRow rowOf(Event event, UTF8String topic) {
        long micros = event.millis() * 1000;
        long offset = event.id() / workload.topics() - workload.storedRows();
        InternalRow key = workload.isUpsert() ? new GenericInternalRow(new Object[] {event.id()}) : null;
        return new GenericInternalRow(new Object[] {
            event.id(),
            topic,
            micros,
            UTF8String.fromString(event.customer()),
            UTF8String.fromString(event.page()),
            UTF8String.fromString(event.country()),
            event.amount(),
            event.quantity(),
            event.paid(),
            UTF8String.fromString(event.session()),
            null,
            new GenericInternalRow(new Object[] {topic, 0, offset, micros, key, null})
        });
    }
}
