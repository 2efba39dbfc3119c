package dev.polytopic.spark.internal.write;

import dev.polytopic.spark.errors.BadDataException;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.kafka.DeadLetterHeaders;
import dev.polytopic.spark.internal.kafka.RecordHeaders;
import dev.polytopic.spark.internal.kafka.TopicCache;
import dev.polytopic.spark.internal.kafka.TopicCounter;
import dev.polytopic.spark.internal.kafka.TopicIndex;
import dev.polytopic.spark.internal.row.RowView;
import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Routes each row to its topic's plan, and gives its Kafka record. A dead letter's value is left for the caller to fill. */
final class RowEncoder implements Evaluator {
    private static final long serialVersionUID = 1;
    private static final StructType RECORD = new StructType()
            .add("topic", DataTypes.StringType)
            .add("key", DataTypes.BinaryType)
            .add("value", DataTypes.BinaryType)
            .add("headers", RecordHeaders.TYPE)
            .add("partition", DataTypes.IntegerType);

    private final TopicIndex index;
    private final String firstTopic;
    private final @Nullable String deadLetterTopic;
    private final @Nullable Selection routing;
    private final TopicPlan[] plans;
    private final HashMap<String, Integer> partitionCounts;
    private final @Nullable TopicCounter counter;
    private final boolean enveloped;

    RowEncoder(
            WriteSettings settings,
            @Nullable Selection routing,
            List<TopicPlan> plans,
            Map<String, Integer> partitionCounts,
            @Nullable TopicCounter counter,
            boolean enveloped) {
        this.index = new TopicIndex(settings.model().topics());
        this.firstTopic = settings.model().topics().get(0).name();
        this.deadLetterTopic = settings.deadLetterTopic();
        this.routing = routing;
        this.plans = plans.toArray(TopicPlan[]::new);
        this.partitionCounts = new HashMap<>(partitionCounts);
        this.counter = counter;
        this.enveloped = enveloped;
    }

    @Override
    public DataType resultType() {
        return RECORD;
    }

    @Override
    public Task newTask() {
        return new Encoding();
    }

    private long[] countOf(String topic) {
        return counter == null ? new long[1] : counter.cell(topic);
    }

    private final class Encoding implements Task {
        private final TopicCache<TopicEncoder> encoders = new TopicCache<>(this::encoderOf);
        private final @Nullable RowView topicName =
                routing == null ? null : new RowView(routing, Type.Simple.STRING, TextRules.DEFAULT);
        private final UTF8String onlyTopic = UTF8String.fromString(firstTopic);

        @Override
        public Object apply(Object input) {
            InternalRow row = (InternalRow) input;
            UTF8String topic = null;
            TopicEncoder encoder = null;
            try {
                topic = topicOf(row);
                encoder = encoders.get(topic);
                if (encoder == null) {
                    throw index.unknown(Objects.toString(topic, null));
                }
                if (enveloped && !row.isNullAt(Envelope.FAULT)) {
                    throw Envelope.faultOf(row);
                }
                return encoder.encode(row);
            } catch (BadMessageException bad) {
                String place = encoder == null ? "topicNameField" : encoder.place();
                if (enveloped) {
                    boolean arrivedUnfit = encoder != null && !row.isNullAt(Envelope.FAULT);
                    place = row.getUTF8String(Envelope.ORIGIN) + ": " + (arrivedUnfit ? topic : place);
                }
                if (deadLetterTopic == null) {
                    throw new BadDataException(place, bad);
                }
                return deadLetter(deadLetterTopic, Objects.toString(topic, null), place + ": " + bad.getMessage());
            }
        }

        private @Nullable UTF8String topicOf(InternalRow row) {
            if (topicName == null) {
                return onlyTopic;
            }
            ValueReader name = topicName.of(row);
            if (name == null) {
                return null;
            }
            Slice utf8 = name.readUtf8(0);
            return UTF8String.fromBytes(utf8.array(), utf8.offset(), utf8.length());
        }

        private @Nullable TopicEncoder encoderOf(String topic) {
            int place = index.indexOf(topic);
            return place < 0
                    ? null
                    : new TopicEncoder(
                            topic,
                            plans[place],
                            partitionCounts.getOrDefault(topic, Integer.MAX_VALUE),
                            countOf(topic));
        }

        private InternalRow deadLetter(String target, @Nullable String topic, String message) {
            Object[] headers = DeadLetterHeaders.of(topic, null, null, DeadLetterHeaders.ROW_STAGE, message).stream()
                    .map(header -> RecordHeaders.row(header.key(), header.value()))
                    .toArray();
            countOf(target)[0]++;
            return new GenericInternalRow(
                    new Object[] {UTF8String.fromString(target), null, null, new GenericArrayData(headers), null});
        }
    }
}
