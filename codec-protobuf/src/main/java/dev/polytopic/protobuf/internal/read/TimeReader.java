package dev.polytopic.protobuf.internal.read;

import com.google.protobuf.WireFormat;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.value.Micros;
import dev.polytopic.value.ValueWriter;

/**
 * Reads a Timestamp or a Duration. It keeps the last one, since a later part may replace just one of the two fields.
 */
final class TimeReader extends MessageBodyReader {
    private final TypedSchema.Time typed;
    private final MergeRule merging;
    private long seconds;
    private int nanos;

    TimeReader(TypedSchema.Time typed, MergeRule merging) {
        this.typed = typed;
        this.merging = merging;
    }

    @Override
    void readBody(ProtobufInput in, ValueWriter out, int position) {
        if (!merging.continues(out, position)) {
            seconds = 0;
            nanos = 0;
        }
        while (in.hasMore()) {
            int tag = in.readTag();
            switch (WireFormat.getTagFieldNumber(tag)) {
                case 1 -> {
                    ProtobufInput.expect(WireFormat.WIRETYPE_VARINT, tag);
                    seconds = in.readVarint();
                }
                case 2 -> {
                    ProtobufInput.expect(WireFormat.WIRETYPE_VARINT, tag);
                    nanos = in.readInt();
                }
                default -> in.skip(tag);
            }
        }
        typed.check(seconds, nanos);
        out.writeLong(position, seconds * Micros.PER_SECOND + nanos / 1000);
    }
}
