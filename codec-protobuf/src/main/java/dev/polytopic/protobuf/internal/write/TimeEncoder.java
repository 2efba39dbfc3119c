package dev.polytopic.protobuf.internal.write;

import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.mapping.Shape;
import dev.polytopic.value.Micros;
import dev.polytopic.value.ValueReader;

/** Writes a Timestamp, whose nanos count forward, or a Duration, whose nanos have the sign of its seconds. */
final class TimeEncoder extends BodyEncoder {
    private final Shape.Time shape;

    TimeEncoder(Shape.Time shape) {
        this.shape = shape;
    }

    @Override
    void writeBody(ValueReader in, int position, WireOutput out) {
        long micros = in.readLong(position);
        long seconds =
                shape == Shape.Time.TIMESTAMP ? Math.floorDiv(micros, Micros.PER_SECOND) : micros / Micros.PER_SECOND;
        long nanos = (micros - seconds * Micros.PER_SECOND) * 1000;
        shape.check(seconds, nanos);
        writeField(1, seconds, out);
        writeField(2, nanos, out);
    }

    private static void writeField(int number, long value, WireOutput out) {
        if (value != 0) {
            out.writeTag(WireOutput.tag(number, WireFormat.WIRETYPE_VARINT));
            out.writeVarint(value);
        }
    }
}
