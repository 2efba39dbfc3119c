package dev.polytopic.xml.internal.write;

import dev.polytopic.codec.RecordSerializer;
import dev.polytopic.codec.Records;
import dev.polytopic.codec.Serializer;
import dev.polytopic.type.Type;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlShape;
import org.jspecify.annotations.Nullable;

/**
 * Writes a value as the root of a document. Many records are the children of one root where {@code rowTag} is set, and
 * else a document each. Each task has its own.
 */
public final class XmlSerializer implements Serializer, RecordSerializer {
    private final XmlOutput out;
    private final XmlOutput.@Nullable Tag wrapper;
    private final XmlOutput.Tag row;
    private final ElementWriter writer;

    public XmlSerializer(XmlShape shape) {
        XmlOptions options = shape.options();
        boolean isList = options.records() == Records.ONE && shape.type() instanceof Type.ArrayOf;
        Type type = isList ? ((Type.ArrayOf) shape.type()).element() : shape.type();
        if (shape.rescuedColumn() == null) {
            out = new XmlOutput(options);
            writer = ElementWriter.of(type, shape.top());
        } else {
            RescuingOutput rescuing = new RescuingOutput(options);
            out = rescuing;
            writer = rescuing.rowWriter((Type.Struct) type, shape);
        }
        boolean wraps = isList || (options.records() == Records.MANY && options.rowTag() != null);
        String outer = wraps ? shape.wrapper().getNamespaceURI() : "";
        wrapper = wraps ? new XmlOutput.Tag(shape.wrapper().getLocalPart(), outer.isEmpty() ? null : outer) : null;
        row = XmlOutput.Tag.of(shape.writtenRowTag(), shape.top().layout(), outer);
    }

    @Override
    public byte[] serialize(ValueReader in) {
        open();
        if (wrapper == null) {
            writer.write(in, 0, row, out);
        } else {
            writer.writeEach(in.child(0), row, out);
        }
        return finish();
    }

    @Override
    public void open() {
        out.startDocument();
        if (wrapper != null) {
            out.open(wrapper);
            out.startContent();
        }
    }

    @Override
    public void add(ValueReader in, int position) {
        writer.write(in, position, row, out);
        if (wrapper == null) {
            out.endLine();
        }
    }

    @Override
    public byte[] finish() {
        if (wrapper != null) {
            out.close(wrapper);
        }
        return out.finishDocument();
    }
}
