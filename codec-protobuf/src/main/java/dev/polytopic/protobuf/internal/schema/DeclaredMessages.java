package dev.polytopic.protobuf.internal.schema;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import java.util.ArrayList;
import java.util.List;

/** Tells the messages that a text declares with {@code message} from those that map and group fields generate. */
public final class DeclaredMessages {
    private DeclaredMessages() {}

    /** The messages declared directly within another, in order. */
    public static List<Descriptor> within(Descriptor parent) {
        List<Descriptor> declared = new ArrayList<>(parent.getNestedTypes());
        for (FieldDescriptor field : parent.getFields()) {
            if (field.isMapField() || field.getType() == FieldDescriptor.Type.GROUP) {
                declared.remove(field.getMessageType());
            }
        }
        return declared;
    }
}
