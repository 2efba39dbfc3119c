package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.protobuf.internal.mapping.WireTypes;
import dev.polytopic.value.ValueWriter;

/** Reads a wrapper message as its one field. */
final class WrapperDecoder extends BodyDecoder {
    private final ScalarDecoder value;
    private final int wireType;
    private final Occurrence occurrence;

    WrapperDecoder(Shape.Wrapper shape, Occurrence occurrence) {
        this.value = new ScalarDecoder(shape.value());
        this.wireType = WireTypes.of(shape.value().kind());
        this.occurrence = occurrence;
    }

    @Override
    void readBody(WireInput in, ValueWriter out, int position) {
        // An array's element can be written only once, so the last value is found first.
        int last = -1;
        while (in.hasMore()) {
            int tag = in.readTag();
            if (WireFormat.getTagFieldNumber(tag) == 1) {
                WireInput.expect(wireType, tag);
                last = in.position();
            }
            in.skip(tag);
        }
        if (last >= 0) {
            in.seek(last, in.end());
            value.read(in, out, position);
        } else if (!occurrence.continues(out, position)) {
            value.writeDefault(in, out, position);
        }
    }
}
