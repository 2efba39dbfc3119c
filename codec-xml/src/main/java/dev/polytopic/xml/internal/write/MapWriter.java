package dev.polytopic.xml.internal.write;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.DocumentLimits;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlScope;
import dev.polytopic.xml.internal.XmlSyntax;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Writes a map as a struct with its keys as the names of fields would be written. */
final class MapWriter implements ElementWriter {
    private final Type valueType;
    private final XmlOptions options;
    private final ElementWriter values;

    MapWriter(Type.MapOf type, XmlScope scope) {
        options = scope.options();
        valueType = type.value();
        values = ElementWriter.of(type.entry().field(Type.MapOf.VALUE), scope);
    }

    @Override
    public void write(ValueReader in, int position, XmlOutput.Tag tag, XmlOutput out) {
        ValueReader map = in.child(position);
        List<String> keys = keysOf(map);
        keys.forEach(out::countKey);
        boolean[] written = new boolean[keys.size()];
        out.open(tag);
        for (int index = 0; index < written.length; index++) {
            try {
                written[index] =
                        index < DocumentLimits.MAX_ATTRIBUTES && writeAttribute(keys.get(index), map, index, out);
            } catch (BadMessageException bad) {
                throw bad.atKey(keys.get(index));
            }
        }
        out.startContent();
        for (int index = 0; index < written.length; index++) {
            try {
                if (!written[index]) {
                    writeContent(keys.get(index), map.child(index), out);
                }
            } catch (BadMessageException bad) {
                throw bad.atKey(keys.get(index));
            }
        }
        out.close(tag);
    }

    private static List<String> keysOf(ValueReader map) {
        Set<String> keys = new LinkedHashSet<>();
        for (int index = 0; index < map.size(); index++) {
            String key = map.child(index).readString(Type.MapOf.KEY);
            if (!keys.add(key)) {
                throw new BadMessageException(Kind.VALUE, "one entry for a key", "two").atKey(key);
            }
        }
        return List.copyOf(keys);
    }

    /** Says whether the entry is one that an attribute can hold. The others read back as well from elements. */
    private boolean writeAttribute(String key, ValueReader map, int index, XmlOutput out) {
        String name = key.equals(options.valueTag()) ? null : options.attributeFor(key, valueType);
        if (name == null || name.equals(XmlSyntax.XMLNS) || !XmlSyntax.isPlain(name)) {
            return false;
        }
        ValueReader entry = map.child(index);
        if (entry.isNull(Type.MapOf.VALUE)) {
            return false;
        }
        out.attribute(XmlOutput.attributeStart(name), ((ScalarWriter) values).text(entry, Type.MapOf.VALUE));
        return true;
    }

    private void writeContent(String key, ValueReader entry, XmlOutput out) {
        boolean isNull = entry.isNull(Type.MapOf.VALUE);
        if (!isNull && key.equals(options.valueTag()) && values instanceof ScalarWriter scalar) {
            out.ownText(scalar.text(entry, Type.MapOf.VALUE));
        } else if (!XmlSyntax.isPlain(key)) {
            throw new BadMessageException(Kind.VALUE, "a key that is an XML name", BadMessageException.quote(key))
                    .withHint("write such a map as an ARRAY<STRUCT<key, value>>");
        } else if (!isNull) {
            values.write(entry, Type.MapOf.VALUE, new XmlOutput.Tag(key), out);
        } else if (valueType instanceof Type.ArrayOf) {
            throw new BadMessageException(Kind.VALUE, "an ARRAY", "null, which XML cannot tell from an array of null");
        } else {
            values.writeNull(new XmlOutput.Tag(key), out);
        }
    }
}
