package dev.polytopic.protobuf.internal.write;

import com.google.protobuf.WireFormat;
import dev.polytopic.value.ValueReader;

/** Writes a message that ends with a tag instead of starting with a length. */
final class GroupEncoder extends Encoder {
    private final int endTag;
    private final BodyEncoder body;

    GroupEncoder(int number, BodyEncoder body) {
        this.endTag = WireOutput.tag(number, WireFormat.WIRETYPE_END_GROUP);
        this.body = body;
    }

    @Override
    boolean write(ValueReader in, int position, WireOutput out) {
        body.writeBody(in, position, out);
        out.writeTag(endTag);
        return true;
    }
}
