package dev.polytopic.xml.internal.read;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.type.Type;
import dev.polytopic.value.Need;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlShape;
import org.jspecify.annotations.Nullable;

/**
 * Reads rows under {@code rescuedDataColumn}. A second cursor follows the first for what the schema lacks, so that the
 * other readers do no work for the option. Each task has its own.
 */
final class RescuingReader implements ElementReader {
    private final XmlShape shape;
    private final StructReader declared;
    private final UndeclaredData undeclared;
    private final int column;
    private final DocumentCursor.Factory cursors;
    private @Nullable DocumentCursor follower;
    private @Nullable RowFinder rows;
    private boolean isNeeded = true;

    /** The column is the one after the type's own fields. */
    RescuingReader(Type.Struct type, XmlShape shape) {
        this.shape = shape;
        declared = new StructReader(type, shape.top(), new JsonText(type, shape.top(), false));
        undeclared = UndeclaredData.of(type, shape.top());
        column = type.fields().size();
        cursors = new DocumentCursor.Factory(shape.options());
    }

    void open(byte[] message) {
        if (isNeeded) {
            follower = cursors.open(message);
            rows = new RowFinder(follower, shape);
        }
    }

    @Override
    public void read(DocumentCursor in, ValueWriter out, int position) {
        ValueWriter struct = declared.readStruct(in, out, position);
        if (struct != null) {
            isNeeded = struct.need(column) != Need.NOTHING;
        }
        if (!isNeeded) {
            return;
        }
        requireNonNull(rows).next();
        ObjectNode rescued = undeclared.in(ElementTree.read(requireNonNull(follower)));
        if (struct != null && !rescued.isEmpty()) {
            struct.writeString(column, rescued.toString());
        }
    }
}
