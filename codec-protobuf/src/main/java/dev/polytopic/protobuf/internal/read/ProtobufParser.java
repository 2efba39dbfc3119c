package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import dev.polytopic.protobuf.internal.mapping.Limits;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.registry.PayloadParser;
import dev.polytopic.value.ValueWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Reads messages without their framing, through a tree of decoders. It belongs to one task. */
public final class ProtobufParser implements PayloadParser {
    private final Map<EnumDescriptor, EnumDecoder> enums = new HashMap<>();
    private final WireInput in;
    private final BodyDecoder root;

    /** A parser of messages that were written with {@code writer}, which must not conflict with the shape. */
    public ProtobufParser(Shape shape, Descriptor writer, Limits limits) {
        in = new WireInput(limits);
        root = body(shape, writer, Occurrence.ALONE);
    }

    @Override
    public void parse(byte[] message, int offset, ValueWriter out) {
        in.start(message, offset);
        root.readBody(in, out, 0);
    }

    private BodyDecoder body(Shape shape, Descriptor writer, Occurrence occurrence) {
        if (shape instanceof Shape.Message message) {
            return new MessageDecoder(message, member -> field(message, member, writer));
        }
        if (shape instanceof Shape.Time time) {
            return new TimeDecoder(time, occurrence);
        }
        if (shape instanceof Shape.Wrapper wrapper) {
            return new WrapperDecoder(wrapper, occurrence);
        }
        return new JsonDecoder((Shape.Json) shape, occurrence);
    }

    private FieldDecoder field(Shape.Message owner, Shape.Member member, Descriptor writer) {
        FieldDescriptor field = member.field();
        OneofDescriptor oneof = field.getRealContainingOneof();
        int[] rivals = oneof == null
                ? new int[0]
                : owner.members().stream()
                        .filter(other -> oneof.equals(other.field().getContainingOneof()))
                        .mapToInt(Shape.Member::position)
                        .filter(position -> position != member.position())
                        .toArray();
        FieldDescriptor written = Objects.requireNonNullElse(writer.findFieldByNumber(field.getNumber()), field);
        return new FieldDecoder(member, rivals, value(field, member.shape(), written));
    }

    private Decoder value(FieldDescriptor field, Shape shape, FieldDescriptor written) {
        if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
            BodyDecoder body =
                    body(shape, written.getMessageType(), field.isRepeated() ? Occurrence.ALONE : Occurrence.MERGED);
            return field.getType() == FieldDescriptor.Type.GROUP ? new GroupDecoder(field.getNumber(), body) : body;
        }
        Decoder decoder = shape instanceof Shape.Enumeration enumeration
                ? enums.computeIfAbsent(enumeration.descriptor(), EnumDecoder::new)
                : new ScalarDecoder((Shape.Scalar) shape);
        boolean isNumber = field.getLiteType().isPackable();
        return isNumber && written.getType() != field.getType()
                ? new RetypedDecoder(written.getType(), field.getType(), decoder)
                : decoder;
    }
}
