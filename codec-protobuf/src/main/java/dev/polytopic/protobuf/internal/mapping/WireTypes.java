package dev.polytopic.protobuf.internal.mapping;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;

/** Tells how a kind of field is laid out. */
public final class WireTypes {
    private WireTypes() {}

    /** The wire type of one value, not packed. */
    public static int of(FieldDescriptor.Type kind) {
        return WireFormat.FieldType.valueOf(kind.name()).getWireType();
    }
}
