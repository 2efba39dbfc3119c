package dev.polytopic.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.codec.Side;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.kafka.internal.MessageDecoder;
import dev.polytopic.message.Messages;
import dev.polytopic.model.TopicModel;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.RegistryException;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** The key of {@code tail --key}. Keys with a format are compared by their values, since one value has many spellings. */
final class TailKey {
    private final String text;
    private final byte[] utf8;
    private final TopicModel topic;
    private final MessageDecoder decoder;

    /** Null if keys have no format. */
    private final @Nullable Object value;

    private long badKeys;

    /** Refuses text that is no value of the keys' type. */
    TailKey(String text, TopicModel topic, MessageDecoder decoder) {
        this.text = text;
        this.topic = topic;
        this.decoder = decoder;
        utf8 = text.getBytes(UTF_8);
        value = decoder.keyFormat()
                .map(BoundFormat::type)
                .map(type -> valueOf(type)
                        .orElseThrow(() -> new ValidationException(
                                "--key: expected JSON of " + type + ", found " + BadMessageException.quote(text))))
                .orElse(null);
    }

    boolean isOf(ConsumerRecord<byte[], byte[]> message) {
        try {
            return value == null ? Arrays.equals(utf8, message.key()) : value.equals(decoder.keyOf(message));
        } catch (BadMessageException bad) {
            badKeys++;
            return false;
        }
    }

    /** How many keys could not be compared. */
    long badKeys() {
        return badKeys;
    }

    /** The key's bytes, if our serializer reproduces the producer's bytes for each sampled key. */
    Optional<byte[]> bytesLike(List<ConsumerRecord<byte[], byte[]>> sample) {
        if (value == null) {
            return Optional.of(utf8).filter(bytes -> bytes.length > 0);
        }
        if (decoder.keyFormat().orElseThrow().isMasked()) {
            return Optional.empty();
        }
        Messages keys = Messages.of(readOnly(topic.key().orElseThrow()), topic.name(), Side.KEY);
        try {
            for (ConsumerRecord<byte[], byte[]> message : sample) {
                Object sampled = decoder.keyOf(message);
                if (sampled == null || !Arrays.equals(keys.serialize(sampled), message.key())) {
                    return Optional.empty();
                }
            }
            return Optional.of(keys.serialize(value)).filter(bytes -> bytes.length > 0);
        } catch (BadMessageException | ValidationException | RegistryException unknown) {
            return Optional.empty();
        }
    }

    /** {@code tail} must register no schema, and need not wait for one that a registry replica lacks. */
    private static Format readOnly(Format format) {
        if (Framings.declaredIn(format.options()).flatMap(Framing::registry).isEmpty()) {
            return format;
        }
        return format.registry()
                .map(registry -> format.withRegistry(registry.withRetries(0)))
                .orElse(format)
                .withOption(FramingOptions.AUTO_REGISTER.name(), "false");
    }

    /** Text needs no quotes, and a struct of one field, as Debezium's keys mostly are, no braces. */
    private Optional<Object> valueOf(Type type) {
        if (type == Type.Simple.STRING) {
            return Optional.of(text);
        }
        return read(type, utf8)
                .or(() -> type instanceof Type.Struct struct && struct.fields().size() == 1
                        ? valueOf(struct.field(0).type())
                                .map(field -> Map.of(struct.field(0).name(), field))
                        : read(type, new JsonValues(Type.Simple.STRING).print(text)));
    }

    private static Optional<Object> read(Type type, byte[] json) {
        try {
            return Optional.ofNullable(new JsonValues(type).read(json));
        } catch (BadMessageException other) {
            return Optional.empty();
        }
    }

    @Override
    public String toString() {
        return "the key " + BadMessageException.quote(text) + (value == null ? " as UTF-8 text" : "");
    }
}
