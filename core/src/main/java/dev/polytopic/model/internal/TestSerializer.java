package dev.polytopic.model.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.polytopic.codec.Serializer;
import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.HeaderSerializer;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.internal.JavaValueReader;
import java.util.List;
import java.util.Map;

/** Serializes a test's keys or values in one format. The JSON codec gives them the format's types, by its usual rules. */
final class TestSerializer {
    private static final Format JSON = Format.of("json");

    private final Side side;
    private final BoundFormat format;
    private final Messages typed;

    /** Registers the format's schema. Without one, it takes the type of all that will be serialized, as a write does. */
    TestSerializer(Format given, BindingPurpose purpose, List<JsonNode> all) {
        side = purpose.side();
        format = BoundFormat.of(given, given.schema().isPresent() ? purpose : purpose.from(typeOf(all)));
        format.prepare();
        Type wrapper = Type.Struct.of(Type.Field.optional(side.toString(), format.type()));
        typed = Messages.of(JSON.withSchema(SchemaSource.of(wrapper))
                .withOptions(Map.of(
                        "unknownFields", "fail",
                        "variant", "native",
                        "binaryFormat", "base64",
                        "timeZone", purpose.timeZone().getId())));
    }

    /** Whether the format's values have a field of this name. */
    boolean declares(String field) {
        return format.type() instanceof Type.Struct struct
                && !struct.positionsOf(field).isEmpty();
    }

    /** The message, whose headers are added to those given. */
    byte[] serialize(JsonNode value, Map<String, byte[]> headers) {
        if (value.isTextual() && (format.type() instanceof Type.Struct || format.type() == Type.Simple.BINARY)) {
            return value.textValue().getBytes(UTF_8);
        }
        try {
            Map<?, ?> wrapper = (Map<?, ?>) requireNonNull(typed.parse(wrapped(value)));
            Object parsed = wrapper.get(side.toString());
            if (parsed == null) {
                throw BadMessageException.notA(format.type(), value.toString()).inField(side.toString());
            }
            Serializer serializer = format.newSerializer();
            byte[] message = serializer.serialize(JavaValueReader.of(format.type(), parsed));
            headers.putAll(HeaderSerializer.allHeaders(format.headers(), serializer));
            return message;
        } catch (BadMessageException unfit) {
            throw new ValidationException(unfit.getMessage() + "; to test a bad message, give its text or its bytes");
        }
    }

    private Type typeOf(List<JsonNode> all) {
        List<byte[]> samples = all.stream()
                .filter(value -> !value.isTextual() && !value.isBinary() && !value.isNull())
                .map(this::wrapped)
                .toList();
        return samples.isEmpty()
                ? Type.Simple.STRING
                : ((Type.Struct) BoundFormat.infer(JSON, samples)).field(0).type();
    }

    /** Wraps the value in an object, so that any type is a valid JSON message and errors name the side. */
    private byte[] wrapped(JsonNode value) {
        return JsonNodeFactory.instance
                .objectNode()
                .set(side.toString(), value)
                .toString()
                .getBytes(UTF_8);
    }
}
