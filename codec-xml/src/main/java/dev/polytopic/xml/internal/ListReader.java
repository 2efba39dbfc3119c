package dev.polytopic.xml.internal;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueWriter;

/** Reads an element's children as an array: one that is the whole value, or stands within another array. */
final class ListReader implements ElementReader {
    private final Type type;
    private final ElementReader items;

    ListReader(Type.ArrayOf type, XmlOptions options) {
        this.type = type;
        items = ElementReader.of(type.element(), options);
    }

    @Override
    public void read(Cursor in, ValueWriter out, int position) {
        if (in.tag().isNil()) {
            in.skipNil();
            out.writeNull(position);
            return;
        }
        ValueWriter array = out.child(position);
        String name = null;
        String namespace = "";
        for (Stop stop = advance(in); stop != Stop.END; stop = advance(in)) {
            if (stop != Stop.START) {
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

    private Stop advance(Cursor in) {
        int start = in.text().size();
        Stop stop = in.advance();
        if (!in.text().isBlank(start)) {
            throw BadMessageException.notA(
                    type, "the text " + BadMessageException.quote(in.text().from(start)));
        }
        in.text().truncate(start);
        return stop;
    }
}
