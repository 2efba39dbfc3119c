package dev.polytopic.xml.internal.read;

import dev.polytopic.text.ScalarParser;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.read.JsonInString;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.JavaValueWriter;
import dev.polytopic.xml.internal.XmlScope;
import org.jspecify.annotations.Nullable;

/** Reads the JSON that text holds instead of elements. Each task has its own. */
final class JsonText {
    private final Type type;
    private final XmlScope scope;
    private final boolean takesObjects;
    private final boolean takesLists;

    /** The type that would take the text as it is, if that is a scalar. */
    private final Type ownText;

    private final @Nullable ScalarParser scalars;
    private @Nullable JsonInString json;

    /** Text is always a STRING's own, also as a map's value. An element that repeats may list several values. */
    JsonText(Type type, XmlScope scope, boolean repeats) {
        this.type = type;
        this.scope = scope;
        ownText = type instanceof Type.MapOf map ? map.value() : type;
        boolean mayBeJson = type instanceof Type.Struct struct
                ? StructReader.expectsChildren(struct, scope)
                : !(type instanceof Type.ArrayOf) && ownText != Type.Simple.STRING;
        takesObjects = mayBeJson && type instanceof Type.Container;
        takesLists = mayBeJson && repeats;
        scalars = (takesObjects || takesLists) && !(ownText instanceof Type.Container)
                ? scope.rules().parser(ownText)
                : null;
    }

    /** Whether some text could be JSON to read here, as far as its first byte tells. */
    boolean mayRead(Slice text) {
        if ((!takesObjects && !takesLists) || text.length() == 0) {
            return false;
        }
        int first = text.array()[text.offset()] & 0xFF;
        return first == '{' || first == '[' || first <= ' ';
    }

    /** Whether text starts as such JSON does, and is no scalar, as a time in brackets may be. */
    boolean takes(String text) {
        String trimmed = text.trim();
        return (trimmed.startsWith("{") ? takesObjects : trimmed.startsWith("[") && takesLists)
                && !text.strip().equals(scope.nullValue())
                && !isScalar(text);
    }

    /** Reads the text from an offset on and takes it off, if it is such JSON. */
    boolean reads(TextStack text, int start, ValueWriter out, int position) {
        if (!mayRead(new Slice(text.array(), start, text.size() - start)) || !takes(text.from(start))) {
            return false;
        }
        String content = text.pop(start);
        Slice utf8 = Slice.of(Utf8.encode(content));
        if (content.trim().startsWith("[")) {
            json().appendAll(utf8, out);
        } else {
            json().read(utf8, out, position);
        }
        return true;
    }

    private boolean isScalar(String text) {
        ScalarParser parser = scalars;
        if (parser == null) {
            return false;
        }
        try {
            JavaValueWriter.collect(ownText, out -> parser.parse(text, out, 0));
            return true;
        } catch (BadMessageException other) {
            return false;
        }
    }

    static JsonInString readerOf(Type type, XmlScope scope) {
        return new JsonInString(type, optionsOf(scope));
    }

    static TokenOptions optionsOf(XmlScope scope) {
        return scope.options().inStrings().withRules(scope.rules());
    }

    private JsonInString json() {
        if (json == null) {
            json = readerOf(type, scope);
        }
        return json;
    }
}
