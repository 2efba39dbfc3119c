package dev.polytopic.model.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.codec.Side;
import dev.polytopic.connection.RegistryConnection;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.message.TestRecord;
import dev.polytopic.model.Model;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.validation.internal.Problems;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a test's records of one topic into what a broker would hold. */
public final class TestLog {
    private static final Instant START = Instant.parse("2000-01-01T00:00:00Z");

    private final String name;
    private final TopicModel topic;
    private final ZoneId zone;
    private final List<JsonNode> keys;
    private final List<JsonNode> values;
    private final Map<Format, TestSerializer> ofKeys = new HashMap<>();
    private final Map<Format, TestSerializer> ofValues = new HashMap<>();
    private final Map<Integer, Long> counts = new HashMap<>();
    private Format usualFormat;

    /** One record, as Kafka keeps it. */
    @SuppressWarnings("ArrayRecordComponent") // They are only handed on.
    public record Entry(
            byte @Nullable [] key,
            byte @Nullable [] value,
            String topic,
            int partition,
            long offset,
            Instant timestamp,
            Map<String, byte[]> headers) {}

    private TestLog(String name, TopicModel topic, List<TestRecord> records, ZoneId zone) {
        this.name = name;
        this.topic = topic;
        this.zone = zone;
        keys = records.stream().map(this::keyOf).toList();
        values = records.stream().map(record -> TestJson.of(record.value())).toList();
        usualFormat = topic.value();
    }

    /** A model that names no cluster, and whose every format has the registry {@code mock://NAME}. */
    public static MultiTopicModel offline(Model model, String registryName) {
        RegistryConnection registry = RegistryConnection.to("mock://" + registryName);
        List<TopicModel> topics = model.topics().stream()
                .map(topic -> {
                    TopicModel.Builder builder = topic.toBuilder().value(offline(topic.value(), registry));
                    topic.key().ifPresent(key -> builder.key(offline(key, registry)));
                    return builder.build();
                })
                .toList();
        return model.topicNameField()
                .map(field -> MultiTopicModel.of(model.name(), field, topics))
                .orElseGet(() -> MultiTopicModel.of(model.name(), topics));
    }

    /** Drops the options that depend on the real registry's contents. */
    private static Format offline(Format format, RegistryConnection registry) {
        Map<String, String> options = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        options.putAll(format.options());
        Stream.of(FramingOptions.SCHEMA_ID, FramingOptions.SCHEMA_VERSION, FramingOptions.AUTO_REGISTER)
                .forEach(option -> options.remove(option.name()));
        Format bare = Format.of(format.codec()).withOptions(options).withRegistry(registry);
        Format based = format.pathsRelativeTo().map(bare::withPathsRelativeTo).orElse(bare);
        return format.schema().map(based::withSchema).orElse(based);
    }

    /**
     * Serializes records, each given with its topic's name, and numbers them in that order.
     *
     * @param zone of the times that name none
     * @throws dev.polytopic.validation.ValidationException with every problem
     */
    public static List<Entry> of(Model model, List<Map.Entry<String, TestRecord>> records, ZoneId zone) {
        model.validateSettings();
        List<TopicModel> topics = model.topics();
        TopicIndex index = new TopicIndex(topics);
        Map<String, List<TestRecord>> byTopic = new LinkedHashMap<>();
        records.forEach(record -> byTopic.computeIfAbsent(record.getKey(), first -> new ArrayList<>())
                .add(record.getValue()));
        Problems problems = new Problems();
        Map<String, TestLog> logs = new HashMap<>();
        byTopic.forEach((name, ofTopic) -> {
            int topicIndex = index.indexOf(name);
            if (topicIndex < 0) {
                problems.add("the model has no topic " + name
                        + NameSuggestions.advice(
                                name, topics.stream().map(TopicModel::name).toList()));
            } else {
                logs.put(name, new TestLog(name, topics.get(topicIndex), ofTopic, zone));
            }
        });
        List<Entry> entries = new ArrayList<>();
        Map<String, Integer> numbers = new HashMap<>();
        for (Map.Entry<String, TestRecord> record : records) {
            TestLog log = logs.get(record.getKey());
            int number = numbers.merge(record.getKey(), 1, Integer::sum);
            if (log != null) {
                problems.at(record.getKey() + ", record " + number)
                        .attempt(() -> log.append(record.getValue(), START.plusMillis(entries.size())))
                        .ifPresent(entries::add);
            }
        }
        problems.throwIfAny();
        return entries;
    }

    private Entry append(TestRecord record, Instant usualTime) {
        Map<String, byte[]> headers = new LinkedHashMap<>();
        record.headers().forEach((header, bytes) -> headers.put(header, bytesOf(bytes)));
        Format format = record.schema() == null ? usualFormat : topic.value().withSchema(record.schema());
        if (topic.value().schema().isEmpty()) {
            usualFormat = format;
        }
        return new Entry(
                message(Side.KEY, topic.key().orElse(Format.plaintext()), keyOf(record), headers),
                message(Side.VALUE, format, TestJson.of(record.value()), headers),
                name,
                record.partition(),
                counts.merge(record.partition(), 1L, Long::sum) - 1,
                record.timestamp() == null
                        ? usualTime
                        : Instant.ofEpochMilli(record.timestamp().toEpochMilli()),
                headers);
    }

    private byte @Nullable [] message(Side side, Format format, JsonNode given, Map<String, byte[]> headers) {
        if (given.isNull()) {
            return null;
        }
        if (given instanceof BinaryNode whole) {
            return whole.binaryValue();
        }
        BindingPurpose purpose = BindingPurpose.SERIALIZING.on(name, side).in(zone);
        if (side == Side.KEY) {
            return ofKeys.computeIfAbsent(format, first -> new TestSerializer(format, purpose, keys))
                    .serialize(given, headers);
        }
        TestSerializer serializer =
                ofValues.computeIfAbsent(format, first -> new TestSerializer(format, purpose, values));
        Optional<String> keyField = keyPath().map(path -> path.get(0));
        if (given instanceof ObjectNode fields && keyField.isPresent() && !serializer.declares(keyField.get())) {
            return serializer.serialize(fields.deepCopy().without(keyField.get()), headers);
        }
        return serializer.serialize(given, headers);
    }

    private JsonNode keyOf(TestRecord record) {
        if (record.key() != null || keyPath().isEmpty()) {
            return TestJson.of(record.key());
        }
        JsonNode found = TestJson.of(record.value());
        for (String field : keyPath().orElseThrow()) {
            found = found.path(field);
        }
        return found.isMissingNode() ? NullNode.getInstance() : found;
    }

    private Optional<List<String>> keyPath() {
        return topic.keyFieldName().map(path -> ColumnPath.parse(path).names());
    }

    private static byte[] bytesOf(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.duplicate().get(bytes);
        return bytes;
    }
}
