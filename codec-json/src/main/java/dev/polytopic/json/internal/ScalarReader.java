package dev.polytopic.json.internal;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import java.util.regex.Pattern;

/** Reads a boolean, a number or a time by the text rules. The locale applies only to numbers in quotes. */
final class ScalarReader extends JsonReader {
    private static final Pattern BASE64 = Pattern.compile("(?=.*[A-Za-z=])[A-Za-z0-9+/]{2,24}={0,2}");

    private final Type type;
    private final ScalarParser quoted;
    private final ScalarParser bare;
    private final boolean needsQuotes;

    ScalarReader(Type type, JsonOptions options) {
        this.type = type;
        quoted = options.rules().parser(type);
        bare = options.rules().withPlainNumbers().parser(type);
        // 20260304 may as well count days.
        needsQuotes = type == Type.Simple.DATE && !options.hasDateFormat();
    }

    @Override
    void readPresent(JsonInput in, ValueWriter out, int position) {
        boolean isString = in.token() == JsonToken.VALUE_STRING;
        if (!isString && (needsQuotes || in.token().isStructStart())) {
            throw explained(in.notA(type), in);
        }
        Slice text = in.text();
        try {
            (isString ? quoted : bare).parse(text.array(), text.offset(), text.length(), out, position);
        } catch (BadMessageException bad) {
            throw explained(bad, in);
        }
    }

    /** Recognizes what Kafka Connect writes when its schemas are turned off. */
    private BadMessageException explained(BadMessageException bad, JsonInput in) {
        boolean isInteger = in.token() == JsonToken.VALUE_NUMBER_INT;
        if (isInteger && type == Type.Simple.DATE) {
            return bad.withHint("set dateFormat if it is like yyyyMMdd. If it counts days, as Kafka Connect's dates do,"
                    + " set the converter's schemas.enable to true, or declare an INT");
        }
        if (isInteger && type == Type.Simple.INTERVAL) {
            return bad.withHint("a number has no unit without Kafka Connect's schema; declare a BIGINT");
        }
        if (type.kind() == Type.Kind.DECIMAL && in.token() == JsonToken.VALUE_STRING) {
            Slice text = in.text();
            if (text.length() % 4 == 0 && BASE64.matcher(text.toString()).matches()) {
                return bad.withHint("if that is base64 from Kafka Connect, its scale is not in the message: set the"
                        + " converter's schemas.enable to true, or its decimal.format to NUMERIC");
            }
        }
        return bad;
    }
}
