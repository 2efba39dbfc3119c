package dev.polytopic.spark.internal.decode;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.row.TopicCache;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** Counts decoded rows by Spark partition, topic and status, so that later jobs can skip partitions. */
public final class PartitionCounts {
    private final List<Entry> entries;

    /** The counts of one topic in one partition. */
    @DefaultSerializer(JavaSerializer.class) // Kryo, if a session chooses it, cannot take a record apart.
    public record Entry(int partition, String topic, int topicIndex, Counts counts) implements Serializable {}

    private PartitionCounts(List<Entry> entries) {
        this.entries = entries;
    }

    /** Runs a job over the rows, with a task for each partition. */
    public static PartitionCounts of(RDD<InternalRow> rows, StructType schema) {
        return of(rows, schema, UnaryOperator.identity());
    }

    /** As above, with a function that may regroup the job's partitions before it runs. */
    public static PartitionCounts of(RDD<InternalRow> rows, StructType schema, UnaryOperator<RDD<Entry>> job) {
        List<String> names = Stream.of(schema.fieldNames())
                .map(name -> name.toLowerCase(Locale.ROOT))
                .toList();
        int topic = names.indexOf("topic");
        int topicIndex = names.indexOf(RecordDecoder.INDEX);
        int status = names.indexOf(RecordDecoder.STATUS);
        RDD<Entry> entries = rows.toJavaRDD()
                .mapPartitionsWithIndex(new Counting(topic, topicIndex, status), false)
                .rdd();
        return new PartitionCounts(job.apply(entries).toJavaRDD().collect());
    }

    /** The counts from an array that is indexed by status. */
    public static Counts toCounts(long[] byStatus) {
        return new Counts(byStatus[RecordDecoder.GOOD], byStatus[RecordDecoder.TOMBSTONE], byStatus[RecordDecoder.BAD]);
    }

    public Map<String, Counts> byTopic() {
        return sum(Entry::topic);
    }

    /** By the topic's index in the model; -1 for topics outside it. */
    public Map<Integer, Counts> byTopicIndex() {
        return sum(Entry::topicIndex);
    }

    public Set<Integer> partitions(IntPredicate topicIndex) {
        return entries.stream()
                .filter(entry -> topicIndex.test(entry.topicIndex()))
                .map(Entry::partition)
                .collect(Collectors.toSet());
    }

    /** Whether any partition holds messages of several of the model's entries. */
    public boolean mixesTopics() {
        Map<Integer, Integer> topicIndexes = new HashMap<>();
        return entries.stream()
                .anyMatch(entry -> topicIndexes.computeIfAbsent(entry.partition(), first -> entry.topicIndex())
                        != entry.topicIndex());
    }

    /** The partitions that hold some topics, in topic order, each with its messages plus a cost for each topic. */
    public Map<Integer, Long> work(IntPredicate topicIndex, long ofTopic) {
        boolean mixes = mixesTopics();
        return entries.stream()
                .filter(entry -> topicIndex.test(entry.topicIndex()))
                .sorted(Comparator.comparingInt(entry -> mixes ? 0 : entry.topicIndex()))
                .collect(Collectors.toMap(
                        Entry::partition, entry -> entry.counts().total() + ofTopic, Long::sum, LinkedHashMap::new));
    }

    private <K> Map<K, Counts> sum(Function<Entry, K> key) {
        return Collections.unmodifiableMap(
                entries.stream().collect(Collectors.toMap(key, Entry::counts, Counts::plus, TreeMap::new)));
    }

    /** Counts one partition, given the ordinals of its rows' columns. */
    private record Counting(int topic, int topicIndex, int status)
            implements Function2<Integer, Iterator<InternalRow>, Iterator<Entry>> {
        @Override
        public Iterator<Entry> call(Integer partition, Iterator<InternalRow> rows) {
            Map<String, long[]> counts = new HashMap<>();
            Map<String, Integer> topicIndexes = new HashMap<>();
            TopicCache<long[]> cells = new TopicCache<>(name -> counts.computeIfAbsent(name, absent -> new long[3]));
            while (rows.hasNext()) {
                InternalRow row = rows.next();
                UTF8String name = row.isNullAt(topic) ? UTF8String.EMPTY_UTF8 : row.getUTF8String(topic);
                if (requireNonNull(cells.get(name))[row.getInt(status)]++ == 0) {
                    topicIndexes.put(name.toString(), row.getInt(topicIndex));
                }
            }
            return counts.entrySet().stream()
                    .map(count -> new Entry(
                            partition,
                            count.getKey(),
                            requireNonNull(topicIndexes.get(count.getKey())),
                            toCounts(count.getValue())))
                    .iterator();
        }
    }
}
