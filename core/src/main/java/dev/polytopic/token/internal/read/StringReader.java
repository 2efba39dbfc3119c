package dev.polytopic.token.internal.read;

import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.AvroUnions;
import dev.polytopic.token.internal.TokenCursor;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a STRING: a string's content, or the JSON text of anything else. */
final class StringReader extends TypeReader {
    private static final Pattern ONE_STRING = Pattern.compile("\\{\"([\\w.-]++)\":\"(?:[^\"\\\\]++|\\\\.)*+\"}");

    private final OutputBuffer copy = new OutputBuffer();
    private final @Nullable ScalarParser withNullValue;

    private final boolean isOpen;
    private final AvroUnions avroUnions;

    StringReader(ReadTarget target) {
        super(target.plainValue());
        isOpen = target.schema().open() != null;
        avroUnions = target.options().avroUnions();
        withNullValue = target.rules().given(TextRules.NULL_VALUE).isPresent()
                ? target.rules().parser(Simple.STRING)
                : null;
    }

    @Override
    void readPresent(TokenCursor in, ValueWriter out, int position) {
        if (in.token().isStructStart()) {
            copy.setSize(0);
            in.copyValue(copy);
            if (avroUnions.hasSchema()) {
                refuseUnion(copy.slice().toString());
            }
            out.writeUtf8(position, copy.reserve(0), 0, copy.size());
        } else if (isOpen || !in.readBinary(Simple.STRING, out, position)) {
            Slice text = in.text();
            if (withNullValue == null) {
                out.writeUtf8(position, text.array(), text.offset(), text.length());
            } else {
                withNullValue.parse(text.array(), text.offset(), text.length(), out, position);
            }
        }
    }

    private void refuseUnion(String json) {
        Matcher member = ONE_STRING.matcher(json);
        if (member.matches() && avroUnions.namesBranch(member.group(1))) {
            throw BadMessageException.notA(Simple.STRING, BadMessageException.quote(json))
                    .withHint(AvroUnions.HINT);
        }
    }
}
