package dev.polytopic.protobuf.internal.read;

import dev.polytopic.value.ValueWriter;

/** Reads a message that ends with a tag instead of starting with a length. */
final class GroupReader extends PartReader {
    private final int number;
    private final MessageBodyReader body;

    GroupReader(int number, MessageBodyReader body) {
        this.number = number;
        this.body = body;
    }

    @Override
    public void read(ProtobufInput in, ValueWriter out, int position) {
        int outer = in.end();
        int start = in.position();
        int end = in.skipGroup(number);
        int next = in.position();
        in.seek(start, end);
        body.readBody(in, out, position);
        in.seek(next, outer);
    }

    @Override
    void writeDefault(ProtobufInput in, ValueWriter out, int position) {
        body.writeDefault(in, out, position);
    }
}
