package dev.polytopic.spark.internal.decode;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.type.Type;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoder;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Aggregator;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.StreamingQueryProgress;
import org.apache.spark.sql.types.DataType;
import scala.Tuple2;

/** Adds per-topic counts to a stream's progress, as one observed map however many topics there are. */
public final class ProgressCounts extends Aggregator<Tuple2<String, Integer>, ProgressCounts.Buffer, String> {
    private static final long serialVersionUID = 1;
    private static final String PREFIX = "polytopic.";
    private static final DataType TYPE =
            TypeMapping.toSpark(Type.parse("MAP<STRING, STRUCT<good: BIGINT, tombstones: BIGINT, bad: BIGINT>>"));

    private ProgressCounts() {}

    public static Dataset<Row> observe(Dataset<Row> decoded, String table, List<String> topics) {
        Column counts = decoded.sparkSession().version().startsWith("3.") ? byTopicIndex(topics) : byName();
        return decoded.observe(PREFIX + table, counts.as("topics"));
    }

    private static Column byName() {
        Column json = functions
                .udaf(new ProgressCounts(), Encoders.tuple(Encoders.STRING(), Encoders.INT()))
                .apply(functions.coalesce(col("topic"), lit("")), col(RecordDecoder.STATUS));
        return functions.from_json(json, TYPE);
    }

    /** Spark 3 cannot serialize an observed {@link Aggregator}, so there each of the model's topics has plain counters. */
    private static Column byTopicIndex(List<String> topics) {
        List<Column> entries = new ArrayList<>();
        for (int topicIndex = -1; topicIndex < topics.size(); topicIndex++) {
            entries.add(lit(topicIndex < 0 ? "" : topics.get(topicIndex)));
            entries.add(functions.struct(
                    count(topicIndex, RecordDecoder.GOOD).as("good"),
                    count(topicIndex, RecordDecoder.TOMBSTONE).as("tombstones"),
                    count(topicIndex, RecordDecoder.BAD).as("bad")));
        }
        return functions.map(entries.toArray(Column[]::new));
    }

    private static Column count(int topicIndex, int status) {
        return functions.count_if(col(RecordDecoder.INDEX)
                .equalTo(topicIndex)
                .and(col(RecordDecoder.STATUS).equalTo(status)));
    }

    /** The counts that a micro-batch observed. Two tables of one topic saw the same messages, so those count once. */
    public static Map<String, Counts> in(StreamingQueryProgress progress) {
        Map<String, Counts> counts = new TreeMap<>();
        progress.observedMetrics().forEach((name, metrics) -> {
            if (name.startsWith(PREFIX) && !metrics.isNullAt(0)) {
                metrics.<String, Row>getJavaMap(0)
                        .forEach((topic, row) ->
                                counts.put(topic, new Counts(row.getLong(0), row.getLong(1), row.getLong(2))));
            }
        });
        Stream.of(progress.sources()).forEach(source -> counts.putAll(ScanLog.countsIn(source.metrics())));
        counts.values().removeIf(Counts.NONE::equals);
        return counts;
    }

    @Override
    public Buffer zero() {
        return new Buffer();
    }

    @Override
    public Buffer reduce(Buffer buffer, Tuple2<String, Integer> topicAndStatus) {
        buffer.of(topicAndStatus._1())[topicAndStatus._2()]++;
        return buffer;
    }

    @Override
    public Buffer merge(Buffer buffer, Buffer other) {
        other.counts.forEach((topic, more) -> {
            long[] sums = buffer.of(topic);
            Arrays.setAll(sums, status -> sums[status] + more[status]);
        });
        return buffer;
    }

    @Override
    public String finish(Buffer buffer) {
        Map<String, Counts> counts = new TreeMap<>();
        buffer.counts.forEach((topic, byStatus) -> counts.put(topic, PartitionCounts.toCounts(byStatus)));
        return CountsJson.write(counts);
    }

    @Override
    public Encoder<Buffer> bufferEncoder() {
        return Encoders.javaSerialization(Buffer.class);
    }

    @Override
    public Encoder<String> outputEncoder() {
        return Encoders.STRING();
    }

    /** The counts so far. Public for Spark's encoder. */
    public static final class Buffer implements Serializable {
        private static final long serialVersionUID = 1;

        private final HashMap<String, long[]> counts = new HashMap<>();

        private Buffer() {}

        private long[] of(String topic) {
            return counts.computeIfAbsent(topic, absent -> new long[3]);
        }
    }
}
