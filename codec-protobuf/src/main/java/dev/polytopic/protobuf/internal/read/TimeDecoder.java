package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.value.Micros;
import dev.polytopic.value.ValueWriter;

/** Reads a Timestamp or a Duration. It keeps the last one, since a later part may replace just one of the two fields. */
final class TimeDecoder extends BodyDecoder {
    private final Shape.Time shape;
    private final Occurrence occurrence;
    private long seconds;
    private int nanos;

    TimeDecoder(Shape.Time shape, Occurrence occurrence) {
        this.shape = shape;
        this.occurrence = occurrence;
    }

    @Override
    void readBody(WireInput in, ValueWriter out, int position) {
        if (!occurrence.continues(out, position)) {
            seconds = 0;
            nanos = 0;
        }
        while (in.hasMore()) {
            int tag = in.readTag();
            switch (WireFormat.getTagFieldNumber(tag)) {
                case 1 -> {
                    WireInput.expect(WireFormat.WIRETYPE_VARINT, tag);
                    seconds = in.readVarint();
                }
                case 2 -> {
                    WireInput.expect(WireFormat.WIRETYPE_VARINT, tag);
                    nanos = in.readInt32();
                }
                default -> in.skip(tag);
            }
        }
        shape.check(seconds, nanos);
        out.writeLong(position, seconds * Micros.PER_SECOND + nanos / 1000);
    }
}
