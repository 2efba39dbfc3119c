package dev.polytopic.spark.internal.fetch;

import dev.polytopic.spark.internal.catalyst.FastPath;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.kafka.common.TopicPartition;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.jspecify.annotations.Nullable;

/**
 * A range of offsets that {@link RecordReaders} reads. It holds no consumer past the range's end, so one task may read many.
 *
 * @param kafka the range, as Spark's connector has planned it
 * @param kafkaReaders the connector's own readers, for a JVM that cannot fetch ahead
 * @param range what the range is, if the driver could see that
 * @param topics the topic that it belongs to, or else all that it may belong to
 */
public record RangePartition(
        InputPartition kafka,
        PartitionReaderFactory kafkaReaders,
        @Nullable PlannedRange range,
        PinnedTopics topics) implements InputPartition {

    /** The tasks that Spark's connector has planned for reading some topics up to some ends. */
    static InputPartition[] of(
            InputPartition[] planned,
            PartitionReaderFactory kafkaReaders,
            Map<TopicPartition, Long> ends,
            PinnedTopics topics) {
        List<PlannedRange> ranges = FastPath.PLANNED_RANGES.orElse(() -> PlannedRange.of(planned, ends), List::of);
        InputPartition[] partitions = new InputPartition[planned.length];
        Arrays.setAll(partitions, index -> {
            PlannedRange range = ranges.isEmpty() ? null : ranges.get(index);
            PinnedTopics own = range == null
                    ? topics
                    : topics.only(List.of(range.partition().topic()));
            return new RangePartition(planned[index], kafkaReaders, range, own);
        });
        return partitions;
    }

    /** Opens the records, on the task's thread. */
    Records open() {
        return FastPath.POOLED_CONSUMERS.isOpen(() -> ReadAhead.check(topics)) && range != null
                ? new ReadAhead(new RangeRecords(range, topics))
                : new ConnectorRecords(kafkaReaders.createReader(kafka), topics);
    }

    /** The most messages that it can hold, if that is known. */
    public OptionalLong size() {
        return range == null ? OptionalLong.empty() : OptionalLong.of(range.until() - range.from());
    }

    @Override
    public String[] preferredLocations() {
        return kafka.preferredLocations();
    }
}
