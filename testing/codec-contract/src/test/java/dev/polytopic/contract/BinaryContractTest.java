package dev.polytopic.contract;

import dev.polytopic.format.Format;
import dev.polytopic.type.Type;

class BinaryContractTest extends CodecContract {
    @Override
    protected Format formatFor(Type type) {
        return Format.binary();
    }

    @Override
    protected Capabilities capabilities() {
        return Capabilities.everything().topLevel(Type.Kind.BINARY);
    }
}
