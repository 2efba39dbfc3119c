package dev.polytopic.xml.internal;

import dev.polytopic.codec.Serializer;
import dev.polytopic.type.Type;
import dev.polytopic.value.ValueReader;

/** Writes a value as the root of a document. It belongs to one task. */
final class XmlSerializer implements Serializer {
    private final Markup out;
    private final Markup.Tag root;
    private final ElementWriter writer;

    XmlSerializer(Type type, XmlOptions options) {
        out = new Markup(options);
        if (type instanceof Type.ArrayOf rows) {
            root = new Markup.Tag(options.rootTag());
            writer = ElementWriter.list(rows, options.writtenRowTag(), options);
        } else {
            root = new Markup.Tag(options.writtenRowTag());
            writer = ElementWriter.of(type, options);
        }
    }

    @Override
    public byte[] serialize(ValueReader in) {
        out.startDocument();
        writer.write(in, 0, root, out);
        return out.finishDocument();
    }
}
