package dev.polytopic.model.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import dev.polytopic.message.TestRecord;
import dev.polytopic.validation.ValidationException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts a test's values to JSON, the common form for records from Java and from Python. */
public final class TestJson {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .addModule(new SimpleModule()
                    .addSerializer(Temporal.class, ToStringSerializer.instance)
                    .addSerializer(Duration.class, ToStringSerializer.instance))
            .build();

    private TestJson() {}

    /**
     * The records that {@code polytopic.testing} sends, each with its topic. They are an array of objects with the components of
     * a {@link TestRecord} and {@code topic}. Whole messages are {@code keyBytes} and {@code valueBytes}, in Base64 as the headers are.
     */
    public static List<Map.Entry<String, TestRecord>> records(String text) {
        List<Map.Entry<String, TestRecord>> records = new ArrayList<>();
        try {
            for (JsonNode record : JSON.readTree(text)) {
                Map<String, ByteBuffer> headers = new LinkedHashMap<>();
                record.path("headers")
                        .properties()
                        .forEach(header -> headers.put(header.getKey(), ByteBuffer.wrap(bytes(header.getValue()))));
                String time = record.path("timestamp").textValue();
                records.add(Map.entry(
                        record.path("topic").asText(),
                        new TestRecord(
                                side(record, "key"),
                                side(record, "value"),
                                headers,
                                record.path("partition").intValue(),
                                time == null ? null : Instant.parse(time),
                                record.path("schema").textValue())));
            }
        } catch (JsonProcessingException e) {
            throw new ValidationException("the records are not JSON: " + e.getOriginalMessage());
        }
        return records;
    }

    static JsonNode of(@Nullable Object value) {
        return value == null ? NullNode.getInstance() : JSON.valueToTree(value);
    }

    private static @Nullable Object side(JsonNode record, String name) {
        return record.has(name + "Bytes") ? bytes(record.path(name + "Bytes")) : record.get(name);
    }

    private static byte[] bytes(JsonNode base64) {
        return Base64.getDecoder().decode(base64.asText());
    }
}
