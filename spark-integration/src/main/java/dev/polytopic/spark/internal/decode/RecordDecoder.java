package dev.polytopic.spark.internal.decode;

import static java.util.Objects.requireNonNull;
import static org.apache.spark.sql.functions.col;

import dev.polytopic.codec.Side;
import dev.polytopic.kafka.internal.DeadLetterHeaders;
import dev.polytopic.kafka.internal.MessageCoordinates;
import dev.polytopic.model.internal.TopicIndex;
import dev.polytopic.spark.errors.BadDataException;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.catalyst.Prunable;
import dev.polytopic.spark.internal.change.Parts;
import dev.polytopic.spark.internal.change.ValuePacker;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.row.RecordHeaders;
import dev.polytopic.spark.internal.row.RowPacker;
import dev.polytopic.spark.internal.row.TopicCache;
import dev.polytopic.value.BadMessageException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Parses each record with its topic's formats. Keys and values come out packed as bytes, so the result has the same
 * five columns however many topics there are. It can be counted, cached and split into tables without parsing again.
 */
public final class RecordDecoder implements Prunable.Packer {
    /** The topic's index in the model, or -1. */
    public static final String INDEX = "__polytopic_index";

    /** {@link #GOOD}, {@link #TOMBSTONE} or {@link #BAD}. */
    public static final String STATUS = "__polytopic_status";

    public static final String KEY = "__polytopic_key";
    public static final String VALUE = "__polytopic_value";
    public static final String ERROR = "__polytopic_error";

    public static final int GOOD = 0;
    public static final int TOMBSTONE = 1;
    public static final int BAD = 2;

    public static final StructType ERROR_TYPE = new StructType()
            .add("side", DataTypes.StringType)
            .add("kind", DataTypes.StringType)
            .add("path", DataTypes.StringType)
            .add("message", DataTypes.StringType)
            .add("key", DataTypes.BinaryType)
            .add("value", DataTypes.BinaryType);

    public static final StructType RESULT_TYPE = new StructType()
            .add(INDEX, DataTypes.IntegerType)
            .add(STATUS, DataTypes.IntegerType)
            .add(KEY, DataTypes.BinaryType)
            .add(VALUE, DataTypes.BinaryType)
            .add(ERROR, ERROR_TYPE);

    public static final int INDEX_ORDINAL = RESULT_TYPE.fieldIndex(INDEX);
    public static final int STATUS_ORDINAL = RESULT_TYPE.fieldIndex(STATUS);
    public static final int KEY_ORDINAL = RESULT_TYPE.fieldIndex(KEY);
    public static final int VALUE_ORDINAL = RESULT_TYPE.fieldIndex(VALUE);
    public static final int ERROR_ORDINAL = RESULT_TYPE.fieldIndex(ERROR);

    private static final long serialVersionUID = 1;

    private final RecordOrdinals ordinals;
    private final TopicIndex index;
    private final String firstTopic;
    private final Mode mode;
    private final View view;
    private final HashMap<Integer, LazilyDeserialized<TopicFormats>> formats = new HashMap<>();
    private final DeadLetterSender.@Nullable Target deadLetters;

    /** The fields to pack into {@link #KEY} and {@link #VALUE}, by topic index; null until pruning has decided. */
    private final @Nullable Demand demand;

    public RecordDecoder(RecordOrdinals ordinals, ReadSettings settings, List<TopicFormats> formats) {
        this.ordinals = ordinals;
        this.index = new TopicIndex(settings.model().topics());
        this.firstTopic = settings.model().topics().get(0).name();
        this.mode = settings.mode();
        this.view = settings.view();
        Map<TopicFormats, LazilyDeserialized<TopicFormats>> distinct = new HashMap<>();
        formats.forEach(topic ->
                this.formats.put(this.formats.size(), distinct.computeIfAbsent(topic, LazilyDeserialized::new)));
        this.deadLetters = null;
        this.demand = null;
    }

    private RecordDecoder(
            RecordDecoder base,
            RecordOrdinals ordinals,
            Map<Integer, LazilyDeserialized<TopicFormats>> formats,
            DeadLetterSender.@Nullable Target deadLetters,
            @Nullable Demand demand) {
        this.ordinals = ordinals;
        this.index = base.index;
        this.firstTopic = base.firstTopic;
        this.mode = base.mode;
        this.view = base.view;
        this.formats.putAll(formats);
        this.deadLetters = deadLetters;
        this.demand = demand;
    }

    /** Whether a decoded row is a bad message. */
    public static Column isBad() {
        return col(STATUS).equalTo(BAD);
    }

    /** A value of {@link #ERROR_TYPE}. */
    public static InternalRow errorOf(
            Side side, BadMessageException bad, byte @Nullable [] key, byte @Nullable [] value) {
        return new GenericInternalRow(
                new Object[] {text(side), text(bad.kind()), text(bad.path()), text(bad.getMessage()), key, value});
    }

    /** This decoder, for records with their columns at other ordinals. */
    public RecordDecoder reading(RecordOrdinals other) {
        return new RecordDecoder(this, other, formats, deadLetters, demand);
    }

    /** This decoder, also sending the bad messages to a topic. */
    public RecordDecoder sendingTo(DeadLetterSender.Target target) {
        return new RecordDecoder(this, ordinals, formats, target, demand);
    }

    /** This decoder for the records of one topic, so that its tasks need not carry the others' schemas. */
    public RecordDecoder only(int topic) {
        return new RecordDecoder(
                this, ordinals, Map.of(topic, requireNonNull(formats.get(topic))), deadLetters, demand);
    }

    /** Only the first call prunes. Later ones return this decoder unchanged. */
    @Override
    public RecordDecoder keeping(Demand wanted) {
        return demand == null ? new RecordDecoder(this, ordinals, formats, deadLetters, wanted) : this;
    }

    /** This decoder, packing only these parts of each topic's keys and values, by topic index. */
    public RecordDecoder keeping(Map<Integer, Demand> keys, Map<Integer, Demand> values) {
        return keeping(byTopic(keys).within(KEY).and(byTopic(values).within(VALUE)));
    }

    private static Demand byTopic(Map<Integer, Demand> demands) {
        Map<String, Demand> fields = new HashMap<>();
        demands.forEach((topic, demand) -> fields.put(topic.toString(), demand));
        return new Demand(Demand.Extent.FIELDS, fields);
    }

    /** The input of {@link SchemaIdOf} for a record. */
    public InternalRow valueAndHeaders(InternalRow record) {
        boolean hasHeaders = ordinals.headers() >= 0 && !record.isNullAt(ordinals.headers());
        return new GenericInternalRow(new Object[] {
            ordinals.bytes(record, ordinals.value()), hasHeaders ? record.getArray(ordinals.headers()) : null
        });
    }

    /** Whether this decoder is the other, or was derived from it. */
    public boolean stemsFrom(RecordDecoder other) {
        return index == other.index;
    }

    /** Whether this decoder wants a topic's records. The whole model's wants all, to report unknown topics. */
    public boolean takes(String topic) {
        return formats.size() == index.size() || formats.containsKey(index.indexOf(topic));
    }

    public TopicFormats formatsAt(int topicIndex) {
        TopicFormats whole = requireNonNull(formats.get(topicIndex), "a record of another topic")
                .get();
        String topic = Integer.toString(topicIndex);
        return demand == null
                ? whole
                : whole.keeping(demand.of(KEY).of(topic), demand.of(VALUE).of(topic));
    }

    @Override
    public DataType resultType() {
        return RESULT_TYPE;
    }

    @Override
    public Task newTask() {
        return new Decoding();
    }

    private record Parsers(
            Integer index,
            @Nullable RowPacker key,
            ValuePacker value,
            @Nullable Parts parts,
            boolean isMasked) {}

    private final class Decoding implements Task {
        private final TopicCache<Parsers> parsers = new TopicCache<>(this::parsersOf);
        private final RecordHeaders headers = new RecordHeaders();
        private final UTF8String onlyTopic = UTF8String.fromString(firstTopic);
        private @Nullable DeadLetterSender sender;

        @Override
        public Object apply(Object input) {
            InternalRow record = (InternalRow) input;
            byte[] key = ordinals.bytes(record, ordinals.key());
            byte[] value = ordinals.bytes(record, ordinals.value());
            Parsers topic = parsers.get(topicOf(record));
            headers.of(record, ordinals.headers());
            if (topic == null) {
                return result(-1, BAD, null, null, fail(record, Side.VALUE, index.unknown(nameOf(record)), false));
            }
            byte[] packedKey = null;
            Side side = Side.KEY;
            Parts parts = topic.parts();
            try {
                packedKey =
                        key == null || topic.key() == null ? key : topic.key().pack(key, headers);
                side = Side.VALUE;
                if (parts != null) {
                    byte[] packed = parts.pack(key, value, headers);
                    return result(topic.index(), parts.isTombstone() ? TOMBSTONE : GOOD, packedKey, packed, null);
                }
                byte[] packedValue = value == null ? null : topic.value().pack(value, headers);
                return result(topic.index(), packedValue == null ? TOMBSTONE : GOOD, packedKey, packedValue, null);
            } catch (BadMessageException bad) {
                byte[] packed = parts == null ? null : parts.ofBad(side == Side.KEY);
                return result(topic.index(), BAD, packedKey, packed, fail(record, side, bad, topic.isMasked()));
            }
        }

        private InternalRow fail(InternalRow record, Side side, BadMessageException bad, boolean isMasked) {
            Object partition = ordinals.number(record, ordinals.partition());
            Object offset = ordinals.number(record, ordinals.offset());
            if (mode == Mode.FAILFAST) {
                throw new BadDataException(MessageCoordinates.describe(nameOf(record), side, partition, offset), bad);
            }
            byte[] key = ordinals.bytes(record, ordinals.key());
            byte[] value = ordinals.bytes(record, ordinals.value());
            if (deadLetters != null) {
                if (sender == null) {
                    sender = DeadLetterSender.to(deadLetters);
                }
                String stage = side == Side.KEY ? DeadLetterHeaders.KEY_STAGE : DeadLetterHeaders.VALUE_STAGE;
                sender.send(
                        key,
                        value,
                        DeadLetterHeaders.withTimestamp(headers.toList(), nameOf(record), ordinals.millis(record)),
                        DeadLetterHeaders.of(nameOf(record), partition, offset, stage, bad.getMessage()));
            }
            return isMasked ? errorOf(side, bad, null, null) : errorOf(side, bad, key, value);
        }

        private @Nullable UTF8String topicOf(InternalRow record) {
            return ordinals.topic() < 0 ? onlyTopic : record.getUTF8String(ordinals.topic());
        }

        private @Nullable String nameOf(InternalRow record) {
            return Objects.toString(topicOf(record), null);
        }

        private @Nullable Parsers parsersOf(String topic) {
            int topicIndex = index.indexOf(topic);
            if (topicIndex < 0) {
                return null;
            }
            TopicFormats bound = formatsAt(topicIndex);
            ValuePacker values = ValuePacker.of(topic, view, bound.value(), bound.valueType(), bound.envelope());
            return new Parsers(
                    topicIndex,
                    bound.key() == null ? null : new RowPacker(bound.key(), bound.keyType()),
                    values,
                    bound.splitting() == null ? null : new Parts(bound.splitting(), values),
                    bound.isMasked());
        }
    }

    private static InternalRow result(
            Integer index, int status, byte @Nullable [] key, byte @Nullable [] value, @Nullable InternalRow error) {
        return new GenericInternalRow(new Object[] {index, status, key, value, error});
    }

    private static UTF8String text(Object value) {
        return UTF8String.fromString(value.toString());
    }
}
