package dev.polytopic.token.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.JsonStrings;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.token.internal.QuotedName;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;

/** Appends tokens as JSON in UTF-8. */
public final class JsonOutput extends TokenOutput {
    private static final byte[] NULL = "null".getBytes(US_ASCII);

    private final OutputBuffer out;
    private final boolean finiteOnly;

    public JsonOutput(OutputBuffer out, boolean finiteOnly) {
        this.out = out;
        this.finiteOnly = finiteOnly;
    }

    @Override
    public TypeWriter scalar(Type type, TextRules rules) {
        return new JsonScalarWriter(type, rules, finiteOnly, out);
    }

    @Override
    public boolean isBinary() {
        return false;
    }

    @Override
    public void startObject(int size) {
        out.write('{');
    }

    @Override
    public void startArray(int size) {
        out.write('[');
    }

    @Override
    public void name(QuotedName name) {
        name.writeTo(out, 0);
    }

    @Override
    public void member(QuotedName name, boolean isFirst) {
        name.writeTo(out, isFirst ? 0 : 1);
    }

    @Override
    public void name(Slice utf8) {
        if (utf8.length() > JsonStrings.MAX_NAME_BYTES) {
            throw new BadMessageException(
                    Kind.LIMIT, "a key of at most " + JsonStrings.MAX_NAME_BYTES + " bytes", utf8.length() + " bytes");
        }
        JsonStrings.quote(utf8, out);
        out.write(':');
    }

    @Override
    public void writeNull() {
        out.write(NULL);
    }

    @Override
    public void writeBoolean(boolean value) {
        out.write(Boolean.toString(value).getBytes(US_ASCII));
    }

    @Override
    public void writeString(Slice utf8) {
        JsonStrings.quote(utf8, out);
    }

    @Override
    public void writeNumber(JsonTree.Numeral number) {
        out.write(number.text().getBytes(US_ASCII));
    }

    @Override
    public void separate() {
        out.write(',');
    }

    @Override
    public void endObject() {
        out.write('}');
    }

    @Override
    public void endArray() {
        out.write(']');
    }
}
