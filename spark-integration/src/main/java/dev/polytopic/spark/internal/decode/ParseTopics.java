package dev.polytopic.spark.internal.decode;

import static java.util.Objects.requireNonNull;

import dev.polytopic.model.Model;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.catalyst.Demand;
import dev.polytopic.spark.internal.catalyst.Evaluator;
import dev.polytopic.spark.internal.catalyst.Operation;
import dev.polytopic.spark.internal.catalyst.Prunable;
import dev.polytopic.spark.internal.options.ReadSettings;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.validation.internal.Problems;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Parses a struct of Kafka's columns into a struct of one field per topic and the error, for SQL.
 *
 * @param model the topics
 * @param options the reader's options
 */
public record ParseTopics(Model model, Map<String, String> options) implements Operation {
    @Override
    public Evaluator bind(DataType input, ZoneId zone) {
        if (!(input instanceof StructType records)) {
            throw new ValidationException(
                    "parse_topics takes a struct of Kafka's columns, such as struct(*); found " + input.sql());
        }
        Problems problems = new Problems();
        ReadSettings settings = new ReadSettings(null, model, options, null);
        settings.check(problems);
        options.keySet().stream()
                .filter(name ->
                        !name.equalsIgnoreCase(ReadSettings.MODE) && !name.equalsIgnoreCase(ReadSettings.ERROR_COLUMN))
                .forEach(name -> problems.add("parse_topics takes the options mode, registryUrl and "
                        + ReadSettings.ERROR_COLUMN + ", not " + name));
        if (problems.attempt(settings::mode).equals(Optional.of(Mode.DROPMALFORMED))) {
            problems.add("a function cannot drop rows; use PERMISSIVE, and filter on the error being null");
        }
        List<TopicModel> topics = model.topics();
        topics.stream()
                .filter(topic -> topic.alias().equalsIgnoreCase(settings.errorColumn()))
                .forEach(topic -> problems.at(topic.name()).add("its column collides with the error's; set an alias"));
        List<TopicFormats> formats = TopicFormats.bind(topics, zone, problems);
        RecordLayout layout = RecordLayout.of(records, model, problems);
        problems.throwIfAny();
        List<StructField> fields = new ArrayList<>();
        for (int topic = 0; topic < topics.size(); topic++) {
            fields.add(DataTypes.createStructField(
                    topics.get(topic).alias(), formats.get(topic).pairType(), true));
        }
        fields.add(DataTypes.createStructField(settings.errorColumn(), RecordDecoder.ERROR_TYPE, true));
        StructType whole = DataTypes.createStructType(fields);
        return new Bound(new RecordDecoder(layout, settings, formats), whole, whole);
    }

    /** The result has some of the fields of the whole: one for each topic, then the error, which is never pruned within. */
    private record Bound(RecordDecoder decoder, StructType whole, StructType resultType) implements Prunable {
        @Override
        public Evaluator keeping(Demand demand) {
            if (demand.equals(Demand.WHOLE)) {
                return this;
            }
            String[] names = whole.fieldNames();
            Demand packed = Demand.NONE;
            for (int place = 0; place < names.length - 1; place++) {
                Demand topic = demand.of(names[place]);
                packed = packed.and(packed(topic.of("key"), place, RecordDecoder.KEY))
                        .and(packed(topic.of("value"), place, RecordDecoder.VALUE));
            }
            String error = names[names.length - 1];
            Demand kept = demand.of(error).isNone() ? demand : demand.and(Demand.WHOLE.within(error));
            RecordDecoder pruned = decoder.keeping(packed);
            return pruned == decoder ? this : new Bound(pruned, whole, (StructType) kept.partOf(whole));
        }

        private static Demand packed(Demand demand, int place, String side) {
            return demand.isNone()
                    ? demand
                    : demand.within(Integer.toString(place)).within(side);
        }

        @Override
        public Task newTask() {
            Task decoding = decoder.newTask();
            int[] ordinals = Stream.of(whole.fieldNames())
                    .mapToInt(name -> resultType.getFieldIndex(name).isDefined() ? resultType.fieldIndex(name) : -1)
                    .toArray();
            TopicUnpacker[] unpackers = new TopicUnpacker[ordinals.length - 1];
            int error = ordinals[unpackers.length];
            return record -> {
                InternalRow decoded = (InternalRow) requireNonNull(decoding.apply(record));
                Object[] fields = new Object[resultType.length()];
                int topic = decoded.getInt(RecordDecoder.INDEX_ORDINAL);
                if (topic >= 0 && ordinals[topic] >= 0) {
                    if (unpackers[topic] == null) {
                        unpackers[topic] = new TopicUnpacker(decoder.formatsAt(topic));
                    }
                    fields[ordinals[topic]] = unpackers[topic].keyAndValue(decoded);
                }
                if (error >= 0) {
                    fields[error] = decoded.get(RecordDecoder.ERROR_ORDINAL, RecordDecoder.ERROR_TYPE);
                }
                return new GenericInternalRow(fields);
            };
        }
    }
}
