package dev.polytopic.protobuf.internal.read;

import dev.polytopic.value.ValueWriter;

/** Reads a value that is a message on the wire. */
abstract class BodyDecoder extends Decoder {
    /** Reads all the fields from the cursor to its end. */
    abstract void readBody(WireInput in, ValueWriter out, int position);

    @Override
    final void read(WireInput in, ValueWriter out, int position) {
        int outer = in.narrow(in.readLength());
        readBody(in, out, position);
        in.widen(outer);
    }

    @Override
    final void writeDefault(WireInput in, ValueWriter out, int position) {
        int outer = in.narrow(0);
        readBody(in, out, position);
        in.widen(outer);
    }
}
