package dev.polytopic.spark.internal.write;

import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.HeaderSerializer;
import dev.polytopic.format.Format;
import dev.polytopic.internal.framing.StaleHeaders;
import dev.polytopic.spark.internal.row.RecordHeaders;
import dev.polytopic.spark.internal.row.RowView;
import dev.polytopic.spark.internal.row.Selection;
import dev.polytopic.spark.internal.row.TypeMapping;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Makes records from rows, for the topics that have one plan. Each task has its own. */
final class TopicEncoder {

    private final Function<InternalRow, byte @Nullable []> value;
    private final @Nullable Function<InternalRow, byte @Nullable []> key;
    private final @Nullable RowView headers;
    private final boolean headersAreText;
    private final List<InternalRow> keyHeaders;
    private final List<InternalRow> valueHeaders;
    private final @Nullable Supplier<Map<String, byte[]>> varyingHeaders;
    private final Set<String> staleHeaders = new HashSet<>();
    private final @Nullable RowView partition;
    private final @Nullable RowView ownTopic;
    private String part = "value";

    /** A topic, with its encoder. */
    record Target(String topic, UTF8String topicUtf8, int partitionCount, TopicEncoder encoder) {
        /** Where the last call failed, such as {@code orders key}. */
        String where() {
            return topic + " " + encoder.part;
        }

        InternalRow encode(InternalRow row) {
            return encoder.encode(row, this);
        }
    }

    TopicEncoder(TopicPlan plan) {
        Serializer serializer = plan.value().format().newSerializer();
        value = plan.value().newTask(serializer);
        varyingHeaders = serializer instanceof HeaderSerializer varying ? varying.headers() : null;
        key = plan.key() == null ? null : plan.key().newTask();
        Selection headerColumn = plan.headers();
        headers = headerColumn == null ? null : view(headerColumn, TypeMapping.nullable(headerColumn.type()));
        headersAreText = headerColumn != null
                && TopicPlan.headerType(headerColumn.type())
                                .orElseThrow()
                                .field(1)
                                .type()
                        == Type.Simple.STRING;
        keyHeaders = ownHeaders(plan.key(), Side.KEY);
        valueHeaders = ownHeaders(plan.value(), Side.VALUE);
        partition = plan.partition() == null ? null : view(plan.partition(), Type.Simple.INT);
        ownTopic = plan.ownTopic() == null ? null : view(plan.ownTopic(), Type.Simple.STRING);
    }

    private InternalRow encode(InternalRow row, Target target) {
        part = "topic";
        checkOwnTopic(row, target.topic());
        part = "key";
        byte[] keyBytes = key == null ? null : key.apply(row);
        part = "value";
        byte[] valueBytes = value.apply(row);
        part = "headers";
        ArrayData allHeaders = headers(
                row, keyBytes == null ? List.of() : keyHeaders, valueBytes == null ? List.of() : valueHeaders());
        part = "partition";
        Integer chosen = partition(row, target.partitionCount());

        return new GenericInternalRow(new Object[] {target.topicUtf8(), keyBytes, valueBytes, allHeaders, chosen});
    }

    private List<InternalRow> valueHeaders() {
        return varyingHeaders == null
                ? valueHeaders
                : Stream.concat(valueHeaders.stream(), rowsOf(varyingHeaders.get()).stream())
                        .toList();
    }

    private void checkOwnTopic(InternalRow row, String topic) {
        ValueReader own = ownTopic == null ? null : ownTopic.of(row);
        if (own != null && !own.readString(0).equals(topic)) {
            throw new BadMessageException(
                            BadMessageException.Kind.TOPIC,
                            "the target " + topic,
                            BadMessageException.quote(own.readString(0)))
                    .withHint("drop the column topic to write these rows there");
        }
    }

    private @Nullable Integer partition(InternalRow row, int partitionCount) {
        ValueReader column = partition == null ? null : partition.of(row);
        if (column == null) {
            return null;
        }
        long number = column.readLong(0);
        if (number < 0 || number >= partitionCount) {
            throw new BadMessageException(
                    BadMessageException.Kind.VALUE,
                    "a partition from 0 to " + (partitionCount - 1),
                    Long.toString(number));
        }
        return (int) number;
    }

    private @Nullable ArrayData headers(InternalRow row, List<InternalRow> ofKey, List<InternalRow> ofValue) {
        ValueReader column = headers == null ? null : headers.of(row);
        if (column == null && ofKey.isEmpty() && ofValue.isEmpty()) {
            return null;
        }
        List<InternalRow> all = new ArrayList<>();
        if (column != null) {
            addGiven(column.child(0), all);
            if (varyingHeaders != null) {
                ofValue.forEach(
                        own -> all.removeIf(given -> given.getUTF8String(0).equals(own.getUTF8String(0))));
            }
        }
        all.addAll(ofKey);
        all.addAll(ofValue);
        return new GenericArrayData(all.toArray());
    }

    private void addGiven(ValueReader given, List<InternalRow> all) {
        for (int index = 0; index < given.size(); index++) {
            ValueReader header = given.isNull(index) ? null : given.child(index);
            if (header == null || header.isNull(0)) {
                throw BadMessageException.missing(Type.Simple.STRING)
                        .inField("key")
                        .atIndex(index);
            }
            String name = header.readString(0);
            if (!staleHeaders.contains(name)) {
                all.add(RecordHeaders.row(
                        name,
                        header.isNull(1)
                                ? null
                                : (headersAreText ? header.readUtf8(1) : header.readBytes(1)).toArray()));
            }
        }
    }

    /** The headers that a format adds. A schema id in the row's headers is stale, unless its bytes pass through. */
    private List<InternalRow> ownHeaders(@Nullable Feed feed, Side side) {
        if (feed == null
                || !feed.format()
                        .format()
                        .codec()
                        .equalsIgnoreCase(Format.binary().codec())) {
            staleHeaders.addAll(StaleHeaders.of(
                    feed == null ? Map.of() : feed.format().format().options(), side));
        }
        return feed == null ? List.of() : rowsOf(feed.format().headers());
    }

    private static List<InternalRow> rowsOf(Map<String, byte[]> headers) {
        return headers.entrySet().stream()
                .map(header -> RecordHeaders.row(header.getKey(), header.getValue()))
                .toList();
    }

    private static RowView view(Selection selection, Type type) {
        return new RowView(selection, type, TextRules.DEFAULT);
    }
}
