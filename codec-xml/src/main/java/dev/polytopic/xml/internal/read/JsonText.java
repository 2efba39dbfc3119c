package dev.polytopic.xml.internal.read;

import dev.polytopic.token.internal.read.JsonInString;
import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlScope;
import org.jspecify.annotations.Nullable;

/** Reads the JSON that text holds instead of elements. Each task has its own. */
final class JsonText {
    private final Type type;
    private final XmlScope scope;
    private final boolean takesObjects;
    private final boolean takesLists;
    private @Nullable JsonInString json;

    /** Text is always a STRING's own, also as a map's value. An element that repeats may list several values. */
    JsonText(Type type, XmlScope scope, boolean repeats) {
        this.type = type;
        this.scope = scope;
        takesObjects =
                type instanceof Type.Struct || (type instanceof Type.MapOf map && map.value() != Type.Simple.STRING);
        takesLists = repeats && type != Type.Simple.STRING;
    }

    /** Whether some text could be JSON to read here, as far as its first byte tells. */
    boolean mayRead(Slice text) {
        if ((!takesObjects && !takesLists) || text.length() == 0) {
            return false;
        }
        int first = text.array()[text.offset()] & 0xFF;
        return first == '{' || first == '[' || first <= ' ';
    }

    /** Reads the text from an offset on and takes it off, if it starts as such JSON does. */
    boolean reads(TextStack text, int start, ValueWriter out, int position) {
        if (!takesObjects && !takesLists) {
            return false;
        }
        int at = start;
        while (at < text.size() && text.isBlankAt(at)) {
            at++;
        }
        int first = at < text.size() ? text.array()[at] : 0;
        if (!(first == '{' ? takesObjects : first == '[' && takesLists)
                || text.from(start).strip().equals(scope.nullValue())) {
            return false;
        }
        Slice content = Slice.of(Utf8.encode(text.pop(start)));
        if (first == '[') {
            json().appendAll(content, out);
        } else {
            json().read(content, out, position);
        }
        return true;
    }

    static JsonInString readerOf(Type type, XmlScope scope) {
        return new JsonInString(type, scope.options().inStrings().withRules(scope.rules()));
    }

    private JsonInString json() {
        if (json == null) {
            json = readerOf(type, scope);
        }
        return json;
    }
}
