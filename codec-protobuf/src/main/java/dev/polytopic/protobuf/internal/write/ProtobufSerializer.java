package dev.polytopic.protobuf.internal.write;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.polytopic.codec.Serializer;
import dev.polytopic.protobuf.internal.mapping.Limits;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.value.ValueReader;
import java.util.HashMap;
import java.util.Map;

/** Writes messages through a tree of encoders. It belongs to one task. */
public final class ProtobufSerializer implements Serializer {
    private final Map<EnumDescriptor, EnumEncoder> enums = new HashMap<>();
    private final WireOutput out;
    private final BodyEncoder root;

    /** A serializer of values of a shape. */
    public ProtobufSerializer(Shape shape, Limits limits) {
        out = new WireOutput(limits);
        root = body(shape);
    }

    @Override
    public byte[] serialize(ValueReader in) {
        out.start();
        root.writeBody(in, 0, out);
        return out.toArray();
    }

    private BodyEncoder body(Shape shape) {
        if (shape instanceof Shape.Message message) {
            return new MessageEncoder(message, this::value);
        }
        if (shape instanceof Shape.Time time) {
            return new TimeEncoder(time);
        }
        if (shape instanceof Shape.Wrapper wrapper) {
            return new WrapperEncoder(wrapper);
        }
        return new JsonEncoder((Shape.Json) shape);
    }

    private Encoder value(Shape.Member member) {
        Shape shape = member.shape();
        if (shape instanceof Shape.Scalar scalar) {
            return new ScalarEncoder(scalar);
        }
        if (shape instanceof Shape.Enumeration enumeration) {
            return enums.computeIfAbsent(enumeration.descriptor(), EnumEncoder::new);
        }
        FieldDescriptor field = member.field();
        return field.getType() == FieldDescriptor.Type.GROUP
                ? new GroupEncoder(field.getNumber(), body(shape))
                : body(shape);
    }
}
