package dev.polytopic.codec.internal;

import dev.polytopic.codec.Serializer;
import dev.polytopic.value.ValueReader;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A serializer of values whose messages each have headers of their own. Each task has its own.
 *
 * @param headers gives those of the message that was serialized last
 */
public record HeaderSerializer(Serializer messages, Supplier<Map<String, byte[]>> headers) implements Serializer {
    /** The headers that all of a format's messages have, and then those of any serializer's last message. */
    public static Map<String, byte[]> allHeaders(Map<String, byte[]> common, Serializer serializer) {
        if (!(serializer instanceof HeaderSerializer varying)) {
            return common;
        }
        Map<String, byte[]> all = new LinkedHashMap<>(common);
        all.putAll(varying.headers().get());
        return all;
    }

    @Override
    public byte[] serialize(ValueReader in) {
        return messages.serialize(in);
    }
}
