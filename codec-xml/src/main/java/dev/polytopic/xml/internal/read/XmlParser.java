package dev.polytopic.xml.internal.read;

import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.RecordParser;
import dev.polytopic.codec.Records;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlShape;
import org.jspecify.annotations.Nullable;

/** Reads a message's root, or the elements that {@code rowTag} names. Each task has its own. */
public final class XmlParser implements Parser, RecordParser {
    private final XmlShape shape;
    private final DocumentCursor.Factory cursors;
    private final ElementReader reader;
    private final @Nullable RescuingReader rescuer;
    private final boolean gathersRows;
    private @Nullable DocumentCursor in;
    private @Nullable RowFinder rows;

    public XmlParser(XmlShape shape) {
        this.shape = shape;
        XmlOptions options = shape.options();
        cursors = new DocumentCursor.Factory(options);
        gathersRows =
                options.records() == Records.ONE && shape.rowTag() != null && shape.type() instanceof Type.ArrayOf;
        Type row = gathersRows ? ((Type.ArrayOf) shape.type()).element() : shape.type();
        rescuer = shape.rescuedColumn() == null ? null : new RescuingReader((Type.Struct) row, shape);
        reader = rescuer != null ? rescuer : ElementReader.of(row, shape.top());
    }

    @Override
    public void parse(byte[] message, Headers headers, ValueWriter out) {
        try (DocumentCursor document = cursorOn(message)) {
            RowFinder found = new RowFinder(document, shape);
            if (gathersRows) {
                ValueWriter array = out.child(0);
                while (found.next()) {
                    reader.append(document, array);
                }
                return;
            }
            if (!found.next()) {
                throw found.missing();
            }
            reader.read(document, out, 0);
            if (found.next()) {
                throw new BadMessageException(Kind.VALUE, "one element named " + shape.rowTag(), "a second")
                        .withHint(Records.HINT + ", or make the schema an ARRAY");
            }
        }
    }

    /** The records are the elements that {@code rowTag} names or, without it, the roots of documents in a row. */
    @Override
    public void open(byte[] message, Headers headers) {
        rows = null;
        if (!isBlank(message)) {
            in = cursorOn(message);
            rows = new RowFinder(in, shape);
        }
    }

    @Override
    public boolean parseNext(ValueWriter out, int position) {
        if (in == null || rows == null || !rows.next()) {
            return false;
        }
        reader.read(in, out, position);
        if (position == 0 && shape.rowTag() == null && in.skippedAllChildren()) {
            throw new BadMessageException(
                            Kind.VALUE, "a root that is a record", "one with no child that the schema names")
                    .withHint("set rowTag to the element that holds a record");
        }
        return true;
    }

    private DocumentCursor cursorOn(byte[] message) {
        if (rescuer != null) {
            rescuer.open(message);
        }
        return cursors.open(message);
    }

    private static boolean isBlank(byte[] message) {
        int at = 0;
        while (at < message.length && Character.isWhitespace(message[at])) {
            at++;
        }
        return at == message.length;
    }
}
