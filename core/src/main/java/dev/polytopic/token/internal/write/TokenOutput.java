package dev.polytopic.token.internal.write;

import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.token.internal.QuotedName;
import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;

/** How a format spells what the {@link TypeWriter}s give it. Each task has its own. */
public abstract class TokenOutput {
    /** A writer for a type that is no struct, array or map. */
    public abstract TypeWriter scalar(Type type, TextRules rules);

    /** Whether objects state their size first, and take any value as a key. Otherwise keys are names, as in JSON. */
    public abstract boolean isBinary();

    /** Starts an object. The size is only true if the format {@linkplain #isBinary is binary}. */
    public abstract void startObject(int size);

    public abstract void startArray(int size);

    public abstract void name(QuotedName name);

    /** A name, after what separates it from the member before, if there is one. */
    public void member(QuotedName name, boolean isFirst) {
        if (!isFirst) {
            separate();
        }
        name(name);
    }

    public abstract void name(Slice utf8);

    public abstract void writeNull();

    public abstract void writeBoolean(boolean value);

    public abstract void writeString(Slice utf8);

    public abstract void writeNumber(JsonTree.Numeral number);

    /** Comes between two members or two elements. */
    public void separate() {}

    public void endObject() {}

    public void endArray() {}
}
