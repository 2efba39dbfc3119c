package dev.polytopic.spark.internal.table;

import static java.util.Objects.requireNonNull;

import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.change.Parts;
import dev.polytopic.spark.internal.decode.RecordDecoder;
import dev.polytopic.spark.internal.decode.SchemaIdOf;
import dev.polytopic.spark.internal.decode.TopicFormats;
import dev.polytopic.spark.internal.options.View;
import dev.polytopic.spark.internal.row.RowUnpacker;
import dev.polytopic.spark.internal.table.TableColumn.Part;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Function2;

/**
 * Turns decoded records into the rows of one table inside a task, which avoids planning a query and generating code for
 * each table. Each task has its own.
 */
public final class TableRows {
    private final TableDescription table;
    private final @Nullable UTF8String onlyTopic;
    private final int topicOrdinal;

    /** Where the decoder's columns start in a decoded row. */
    private final int decodedAt;

    /** The columns that are fields of the value. */
    private final List<TableColumn> fields;

    /** The remaining columns, except the per-topic structs, of which a row fills only one. */
    private final List<Cell> cells = new ArrayList<>();

    private final int width;
    private final InternalRow noFields;
    private final Map<Integer, Integer> ordinalOfTopic = new HashMap<>();
    private final Map<Integer, Unpackers> unpackers = new HashMap<>();

    private @Nullable Unpackers last;

    /** The rows that the last message has after its first. */
    private Iterator<InternalRow> more = Collections.emptyIterator();

    /** A column's ordinal and part. One that is copied from the record has a getter, and its ordinal there. */
    private record Cell(
            int ordinal, Part part, @Nullable Function2<SpecializedGetters, Object, Object> getter, Integer source) {}

    TableRows(TableDescription table, StructType records) {
        this.table = table;
        onlyTopic = table.id().kind() == TableId.Kind.TOPIC
                ? UTF8String.fromString(table.id().topic())
                : null;
        topicOrdinal = onlyTopic == null ? -1 : records.fieldIndex("topic");
        boolean isDecoded = records.getFieldIndex(RecordDecoder.INDEX).isDefined();
        decodedAt = isDecoded ? records.fieldIndex(RecordDecoder.INDEX) : 0;
        fields = table.columns().stream()
                .filter(column -> column.part() == Part.VALUE_FIELD)
                .toList();
        noFields = new GenericInternalRow(fields.size());
        width = table.columns().size() - fields.size();
        for (int ordinal = 0; ordinal < width; ordinal++) {
            TableColumn column = table.columns().get(fields.size() + ordinal);
            if (column.part() == Part.TOPIC) {
                ordinalOfTopic.put(column.topic(), ordinal);
            } else if (column.part() == Part.RECORD || (column.part() == Part.SCHEMA_ID && isDecoded)) {
                // A decoded row no longer has the message's bytes, so the schema id comes from a column of its own.
                cells.add(new Cell(
                        ordinal,
                        Part.RECORD,
                        InternalRow.getAccessor(column.field().dataType(), true),
                        records.fieldIndex(column.source())));
            } else {
                cells.add(new Cell(ordinal, column.part(), null, -1));
            }
        }
    }

    /**
     * The first row of a message, or null if the table does not show it. It is valid for as long as both arguments are.
     *
     * @param decoded what the decoder gave for the record, or the record again if that has the decoder's columns
     */
    public @Nullable InternalRow of(InternalRow record, InternalRow decoded) {
        int status = decoded.getInt(decodedAt + RecordDecoder.STATUS_ORDINAL);
        if (!table.shows(status) || (onlyTopic != null && !onlyTopic.equals(record.getUTF8String(topicOrdinal)))) {
            return null;
        }
        Unpackers topic = unpackersOf(decoded.getInt(decodedAt + RecordDecoder.INDEX_ORDINAL));
        byte[] packed = topic == null ? null : decoded.getBinary(decodedAt + RecordDecoder.VALUE_ORDINAL);
        if (topic == null || topic.parts == null) {
            return rowOf(record, decoded, status, topic, packed);
        }
        ArrayData parts = ((InternalRow) requireNonNull(topic.parts.unpack(packed))).getArray(0);
        more = IntStream.range(0, parts.numElements())
                .mapToObj(part -> parts.getStruct(part, Parts.PART.length()).getBinary(1))
                .map(value -> requireNonNull(rowOf(record, decoded, status, topic, value)))
                .iterator();
        return next();
    }

    /** The last message's next row, or null. All must be taken before another message is given. */
    public @Nullable InternalRow next() {
        return more.hasNext() ? more.next() : null;
    }

    private @Nullable InternalRow rowOf(
            InternalRow record, InternalRow decoded, int status, @Nullable Unpackers topic, byte @Nullable [] packed) {
        Object value = topic == null ? null : topic.value(packed);
        if (value == null && table.id().eventType() != null) {
            return null;
        }
        Object[] row = new Object[width];
        for (Cell cell : cells) {
            row[cell.ordinal()] = switch (cell.part()) {
                case RECORD -> requireNonNull(cell.getter()).apply(record, cell.source());
                case KEY -> topic == null ? null : topic.key(decoded);
                case VALUE, VALUE_FIELD, TOPIC -> value;
                case SCHEMA_ID ->
                    topic != null && topic.schemaIds != null
                            ? topic.schemaIds.apply(table.decoder().valueAndHeaders(record))
                            : null;
                case TOMBSTONE -> status == RecordDecoder.TOMBSTONE;
                case ERROR ->
                    decoded.getStruct(decodedAt + RecordDecoder.ERROR_ORDINAL, RecordDecoder.ERROR_TYPE.length());
            };
        }
        if (topic != null && topic.ordinal >= 0) {
            row[topic.ordinal] = topic.pair(decoded, value);
        }
        InternalRow others = new GenericInternalRow(row);
        if (fields.isEmpty()) {
            return others;
        }
        return new JoinedRow(topic == null || value == null ? noFields : topic.fields((InternalRow) value), others);
    }

    /** Null for a topic outside the model. */
    private @Nullable Unpackers unpackersOf(int topic) {
        if (topic < 0) {
            return null;
        }
        if (last == null || last.topic != topic) {
            last = unpackers.computeIfAbsent(topic, Unpackers::new);
        }
        return last;
    }

    /** Reads one topic's packed keys and values, after pruning. */
    private final class Unpackers {
        private final int topic;
        private final int ordinal;
        private final Evaluator.@Nullable Task schemaIds;
        private final @Nullable RowUnpacker keys;
        private final @Nullable RowUnpacker values;

        /** Null unless its messages are yet to be split. */
        private final @Nullable RowUnpacker parts;

        /** The field names of the topic's struct of key and value. */
        private final List<String> pair;

        /** The type of the table's value, and its ordinal in the message's if it is one type of event. */
        private final DataType valueType;

        private final int event;

        /** The ordinal in the value of each of the table's fields; null if they are the same. */
        private final int @Nullable [] sources;

        Unpackers(int topic) {
            TopicFormats formats = table.decoder().formatsAt(topic);
            this.topic = topic;
            ordinal = ordinalOfTopic.getOrDefault(topic, -1);
            schemaIds = cells.stream().anyMatch(cell -> cell.part() == Part.SCHEMA_ID)
                    ? formats.schemaIds().map(SchemaIdOf::newTask).orElse(null)
                    : null;
            keys = formats.key() == null ? null : new RowUnpacker(formats.keyType());
            values = formats.valueType() instanceof NullType || table.id().kind() == TableId.Kind.ERRORS
                    ? null
                    : new RowUnpacker(formats.valueType());
            parts = formats.splitting() == null || table.view() != View.CHANGES ? null : new RowUnpacker(Parts.TYPE);
            pair = ordinal < 0
                    ? List.of()
                    : List.of(((StructType) table.columns().get(ordinal).field().dataType()).fieldNames());
            String eventType = table.id().eventType();
            event = eventType == null ? -1 : ((StructType) formats.valueType()).fieldIndex(eventType);
            valueType = event < 0 ? formats.valueType() : ((StructType) formats.valueType()).fields()[event].dataType();
            sources = valueType instanceof StructType struct && struct.length() != fields.size()
                    ? fields.stream()
                            .mapToInt(field -> struct.fieldIndex(field.name()))
                            .toArray()
                    : null;
        }

        @Nullable
        Object key(InternalRow decoded) {
            byte[] packed = decoded.getBinary(decodedAt + RecordDecoder.KEY_ORDINAL);
            return keys == null ? packed : keys.unpack(packed);
        }

        @Nullable
        Object value(byte @Nullable [] packed) {
            Object value = values == null ? null : values.unpack(packed);
            return event < 0 || value == null ? value : ((InternalRow) value).get(event, valueType);
        }

        InternalRow pair(InternalRow decoded, @Nullable Object value) {
            Object[] parts = new Object[pair.size()];
            for (int part = 0; part < parts.length; part++) {
                parts[part] = pair.get(part).equals("key") ? key(decoded) : value;
            }
            return new GenericInternalRow(parts);
        }

        InternalRow fields(InternalRow value) {
            if (sources == null) {
                return value;
            }
            Object[] copies = new Object[fields.size()];
            for (int field = 0; field < copies.length; field++) {
                copies[field] =
                        value.get(sources[field], fields.get(field).field().dataType());
            }
            return new GenericInternalRow(copies);
        }
    }
}
