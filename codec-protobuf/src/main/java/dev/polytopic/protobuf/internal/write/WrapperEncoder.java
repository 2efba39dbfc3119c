package dev.polytopic.protobuf.internal.write;

import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.protobuf.internal.mapping.WireTypes;
import dev.polytopic.value.ValueReader;

/** Writes a value as the one field of a wrapper message. */
final class WrapperEncoder extends BodyEncoder {
    private final int tag;
    private final ScalarEncoder value;

    WrapperEncoder(Shape.Wrapper shape) {
        tag = WireOutput.tag(1, WireTypes.of(shape.value().kind()));
        value = new ScalarEncoder(shape.value());
    }

    @Override
    void writeBody(ValueReader in, int position, WireOutput out) {
        int start = out.size();
        out.writeTag(tag);
        if (!value.write(in, position, out)) {
            out.truncate(start);
        }
    }
}
