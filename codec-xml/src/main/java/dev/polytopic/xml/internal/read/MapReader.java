package dev.polytopic.xml.internal.read;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlScope;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads an element as a map from its children's names. Where the values are scalars, attributes and text join them. */
final class MapReader implements ElementReader {
    private final Type.MapOf type;
    private final XmlOptions options;
    private final ElementReader values;
    private final JsonText json;
    private final @Nullable ScalarReader scalars;
    private final boolean repeats;

    MapReader(Type.MapOf type, XmlScope scope, JsonText json) {
        this.json = json;
        this.type = type;
        options = scope.options();
        repeats = type.value() instanceof Type.ArrayOf;
        values = ElementReader.ofMember(type.value(), scope);
        scalars = !repeats && values instanceof ScalarReader scalar ? scalar : null;
    }

    @Override
    public void read(DocumentCursor in, ValueWriter out, int position) {
        if (in.readsNil(out, position)) {
            return;
        }
        Entries entries = new Entries(out, position);
        if (scalars != null) {
            readAttributes(in, scalars, entries);
        }
        TextStack text = in.text();
        int start = text.size();
        int runs = 0;
        XmlEvent event;
        do {
            int runStart = text.size();
            event = in.advance();
            if (text.isBlank(runStart) && !in.passedCdata()) {
                text.truncate(runStart);
            } else {
                runs++;
            }
            if (event == XmlEvent.START) {
                readChild(in, entries);
            } else if (event == XmlEvent.EMPTY_ARRAY && repeats) {
                entries.array(in.emptyArrayName(), "");
            }
        } while (event != XmlEvent.END);
        if (runs > 0 && entries.keys.isEmpty() && json.reads(text, start, out, position)) {
            return;
        }
        entries.map();
        if (runs > 0) {
            readOwnText(text, start, runs, entries);
        }
    }

    private void readAttributes(DocumentCursor in, ScalarReader reader, Entries entries) {
        for (StartTag.Attribute attribute : in.tag().attributes()) {
            String key = options.attributePrefix() + attribute.name().localPart();
            try {
                if (!attribute.isSchemaHint()) {
                    reader.readAttribute(attribute.value(), in.text(), entries.add(key), Type.MapOf.VALUE);
                }
            } catch (BadMessageException bad) {
                throw bad.atKey(key);
            }
        }
    }

    private void readChild(DocumentCursor in, Entries entries) {
        String key = in.tag().name().localPart();
        try {
            if (repeats) {
                values.append(in, entries.array(key, in.tag().name().namespace()));
            } else {
                values.read(in, entries.add(key), Type.MapOf.VALUE);
            }
        } catch (BadMessageException bad) {
            throw bad.atKey(key);
        }
    }

    private void readOwnText(TextStack text, int start, int runs, Entries entries) {
        if (scalars == null || (runs > 1 && type.value() != Type.Simple.STRING)) {
            throw BadMessageException.notA(type, "the text " + BadMessageException.quote(text.from(start)));
        }
        try {
            scalars.readText(text, start, entries.add(options.valueTag()), Type.MapOf.VALUE);
        } catch (BadMessageException bad) {
            throw bad.atKey(options.valueTag());
        }
    }

    /** The entries of one map. A writer would keep the later of two with one key, and lose the earlier. */
    private static final class Entries {
        private final ValueWriter parent;
        private final int position;
        private final Set<String> keys = new HashSet<>();
        private String openKey = "";
        private String openNamespace = "";
        private @Nullable ValueWriter map;
        private @Nullable ValueWriter openArray;

        Entries(ValueWriter parent, int position) {
            this.parent = parent;
            this.position = position;
        }

        /** Opened late, since JSON text instead of the entries opens its own. */
        ValueWriter map() {
            if (map == null) {
                map = parent.child(position);
            }
            return map;
        }

        ValueWriter add(String key) {
            if (!keys.add(key)) {
                throw StructReader.repeated();
            }
            ValueWriter entry = map().child(map().size());
            entry.writeString(Type.MapOf.KEY, key);
            return entry;
        }

        /** Only the last entry can still be written, so a key's elements must follow one another. */
        ValueWriter array(String key, String namespace) {
            if (openArray != null && key.equals(openKey)) {
                StructReader.requireSameNamespace(openNamespace, namespace);
                return openArray;
            }
            if (keys.contains(key)) {
                throw new BadMessageException(Kind.VALUE, "a key's elements side by side", "others between them")
                        .withHint("a STRUCT's arrays may be scattered");
            }
            openKey = key;
            openNamespace = namespace;
            openArray = add(key).child(Type.MapOf.VALUE);
            return openArray;
        }
    }
}
