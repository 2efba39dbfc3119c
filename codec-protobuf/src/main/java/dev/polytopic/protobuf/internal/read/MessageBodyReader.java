package dev.polytopic.protobuf.internal.read;

import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.Grammar;

/** Reads a value that is a message on the wire. */
abstract class MessageBodyReader extends PartReader {
    /** Reads all the fields from the cursor to its end. */
    abstract void readBody(ProtobufInput in, ValueWriter out, int position);

    @Override
    public final void read(ProtobufInput in, ValueWriter out, int position) {
        int outer = in.narrow(in.readLength());
        readBody(in, out, position);
        in.widen(outer);
    }

    @Override
    final void writeDefault(ProtobufInput in, ValueWriter out, int position) {
        int outer = in.narrow(0);
        readBody(in, out, position);
        in.widen(outer);
    }

    /** The reader of such a message that has no length before it. */
    Grammar.Reader<ProtobufInput> withoutLength() {
        return this::readBody;
    }
}
