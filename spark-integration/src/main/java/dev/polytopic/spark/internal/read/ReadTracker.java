package dev.polytopic.spark.internal.read;

import static java.util.Objects.requireNonNull;
import static org.apache.spark.sql.functions.col;

import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Call;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.kafka.TopicCache;
import dev.polytopic.spark.internal.kafka.TopicCounter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;

/** Counts the rows that actions take from a run's tables, so that a run whose tables were left unread is not committed. */
record ReadTracker(TopicCounter taken) implements Evaluator {
    private static final String BAD = "bad";

    Dataset<Row> track(Dataset<Row> decoded) {
        Column place = functions
                .when(col(RecordDecoder.STATUS).equalTo(RecordDecoder.BAD), BAD)
                .otherwise(col(RecordDecoder.INDEX).cast(DataTypes.StringType));
        return decoded.filter(Call.bound("track", place, this));
    }

    /** What is left unread, in words. */
    List<String> unread(ReadPlan plan, Tally tally) {
        Map<String, Long> seen = taken.value();
        List<String> unread = new ArrayList<>();
        long bad = 0;
        for (Map.Entry<Integer, Counts> topic : tally.byPlace().entrySet()) {
            long missing = topic.getValue().total()
                    - topic.getValue().bad()
                    - seen.getOrDefault(topic.getKey().toString(), 0L);
            if (missing > 0) {
                unread.add(missing + " of " + plan.topicNames().get(topic.getKey()));
            }
            bad += topic.getValue().bad();
        }
        boolean badAreOnlyRows =
                plan.settings().mode() == Mode.PERMISSIVE && plan.settings().deadLetterTopic() == null;
        if (badAreOnlyRows && bad > seen.getOrDefault(BAD, 0L)) {
            unread.add((bad - seen.getOrDefault(BAD, 0L)) + " bad ones");
        }
        return unread;
    }

    @Override
    public DataType resultType() {
        return DataTypes.BooleanType;
    }

    /** Keeps the user's own filters above this one: rows that they leave out were still read. */
    @Override
    public boolean isPure() {
        return false;
    }

    @Override
    public Task newTask() {
        TopicCache<long[]> cells = new TopicCache<>(taken::cell);
        return place -> {
            requireNonNull(cells.get((UTF8String) place))[0]++;
            return true;
        };
    }
}
