package dev.polytopic.benchmarks.ingest;

import static java.util.Objects.requireNonNull;

import dev.polytopic.ingest.internal.lake.Destination;
import dev.polytopic.ingest.internal.lake.Lake;
import dev.polytopic.ingest.internal.lake.LakeTable;
import dev.polytopic.ingest.internal.schema.Columns;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * The least that ingest could cost: it starts Spark, and hands the same rows to ingest's own writer, in the same files and commits.
 * It has no Kafka, no decoding, no stream and no Spark job.
 */
public final class FloorJob {
    private static final StructType COLUMNS = StructType.fromDDL(Event.DDL)
            .add(Columns.RESCUED, DataTypes.StringType)
            .add(Columns.KAFKA, Columns.stored(Columns.kafka(DataTypes.BinaryType)));

    private FloorJob() {}

    /** Takes the workload's name and the tables' folder. */
    public static void main(String[] arguments) throws IOException {
        Workload workload = Workload.parse(arguments[0]);
        try (SparkSession spark = HandWrittenJob.session(arguments[1]).getOrCreate()) {
            Lake lake = new Lake(spark, Destination.of(spark, arguments[1], Optional.empty()), true);
            List<String> topics = workload.topicNames();
            Map<String, LakeTable> tables = new HashMap<>();
            topics.forEach(topic -> tables.put(topic, lake.findOrCreate(topic, COLUMNS, List.of())));
            for (long first = 0; first < workload.messages(); first += Workload.MESSAGES_PER_COMMIT) {
                for (int index = 0; index < topics.size(); index++) {
                    LakeTable table = requireNonNull(tables.get(topics.get(index)));
                    append(table, topics.get(index), workload, first + index);
                    lake.maintain(List.of(table));
                }
            }
        }
    }

    private static void append(LakeTable table, String topic, Workload workload, long first) throws IOException {
        long end = Math.min(workload.messages(), first - first % workload.topics() + Workload.MESSAGES_PER_COMMIT);
        LakeTable.TaskAppend append = table.newTaskAppend().orElseThrow();
        UTF8String name = UTF8String.fromString(topic);
        try (DataWriter<InternalRow> writer = append.writers().createWriter(0, first)) {
            for (long id = first; id < end; id += workload.topics()) {
                writer.write(rowOf(Event.of(id, topic), name, id / workload.topics()));
            }
            append.commit(List.of(writer.commit()), table.offsets().next(Map.of()));
        }
    }

    private static InternalRow rowOf(Event event, UTF8String topic, long offset) {
        long micros = event.millis() * 1000;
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
            new GenericInternalRow(new Object[] {topic, 0, offset, micros, null, null})
        });
    }
}
