package dev.polytopic.xml.internal.read;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlScope;

/** Reads an element's children as an array: one that is the whole value, or stands within another array. */
final class ArrayReader implements ElementReader {
    private final Type type;
    private final ElementReader items;

    ArrayReader(Type.ArrayOf type, XmlScope scope) {
        this.type = type;
        items = ElementReader.of(type.element(), scope);
    }

    @Override
    public void read(DocumentCursor in, ValueWriter out, int position) {
        if (in.readsNil(out, position)) {
            return;
        }
        ValueWriter array = out.child(position);
        String name = null;
        String namespace = "";
        for (XmlEvent event = advance(in); event != XmlEvent.END; event = advance(in)) {
            if (event != XmlEvent.START) {
                continue;
            }
            if (name == null) {
                name = in.tag().name().localPart();
                namespace = in.tag().name().namespace();
            } else if (!name.equalsIgnoreCase(in.tag().name().localPart())) {
                String both = BadMessageException.quote(name) + " and "
                        + BadMessageException.quote(in.tag().name().qualified());
                throw new BadMessageException(Kind.VALUE, "elements of one name", both)
                        .withHint("set rowTag to pick those of the root");
            }
            StructReader.requireSameNamespace(namespace, in.tag().name().namespace());
            items.append(in, array);
        }
    }

    private XmlEvent advance(DocumentCursor in) {
        int start = in.text().size();
        XmlEvent event = in.advance();
        if (!in.text().isBlank(start)) {
            throw BadMessageException.notA(
                    type, "the text " + BadMessageException.quote(in.text().from(start)));
        }
        in.text().truncate(start);
        return event;
    }
}
