package dev.polytopic.json.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import java.util.Set;

/**
 * A cursor over the tokens of one JSON text at a time. Each text starts with {@link PlainTokens}; where that gives up,
 * {@link JacksonTokens} reads the text again up to that token, and goes on from there.
 *
 * <p>It throws nothing but {@link BadMessageException}. Not thread-safe.
 */
final class JsonInput {
    private final PlainTokens plain = new PlainTokens();
    private final JacksonTokens jackson;
    private final int maxDepth;
    private final OutputBuffer unescaped = new OutputBuffer();
    private Slice json = Slice.of(new byte[0]);
    private boolean isPlain;
    private int tokenCount;
    private int depth;
    private JsonToken token = JsonToken.NOT_AVAILABLE;

    JsonInput(Set<JsonReadFeature> leniencies, int maxDepth) {
        this.jackson = new JacksonTokens(leniencies);
        this.maxDepth = maxDepth;
    }

    /** Starts on valid UTF-8, and moves to its first token. */
    void open(Slice text) {
        open(text, 0);
    }

    /** Starts on a part of a message that lies within {@code enclosing} objects or arrays. */
    void open(Slice text, int enclosing) {
        json = text;
        depth = enclosing;
        isPlain = true;
        tokenCount = 0;
        plain.open(text);
        if (next() == JsonToken.NOT_AVAILABLE) {
            throw new BadMessageException(Kind.MALFORMED, "a JSON value", "an empty message");
        }
    }

    /** Checks that nothing follows the value that has been read. */
    void finish() {
        if (next() != JsonToken.NOT_AVAILABLE) {
            throw new BadMessageException(Kind.MALFORMED, "the end of the message", "more at byte " + tokenStart())
                    .withHint("a message holds one JSON value; several go in an array");
        }
    }

    JsonToken token() {
        return token;
    }

    /** How many objects and arrays are open. */
    int depth() {
        return depth;
    }

    /** Moves to the next token, which is {@code NOT_AVAILABLE} after the outermost value. */
    JsonToken next() {
        JsonToken next = isPlain ? plain.next() : null;
        tokenCount++;
        token = next == null ? nextOfJackson() : next;
        if (token.isStructStart() && ++depth > maxDepth) {
            throw JsonFaults.tooDeep(maxDepth);
        }
        if (token.isStructEnd()) {
            depth--;
        }
        return token;
    }

    /** Moves to the next name if it is plainly this one, and else stays. That saves looking it up. */
    boolean skipName(Label name) {
        if (!isPlain || !plain.skipName(name)) {
            return false;
        }
        tokenCount++;
        token = JsonToken.FIELD_NAME;
        return true;
    }

    /** The name that the cursor is at. */
    String name() {
        return isPlain
                ? new String(json.array(), plain.tokenStart() + 1, plain.tokenEnd() - plain.tokenStart() - 2, UTF_8)
                : jackson.name();
    }

    /** Moves from a value's first token to its last. */
    void skipValue() {
        if (token.isStructStart()) {
            leaveTo(depth - 1);
        }
    }

    /** Moves on until only so many objects and arrays are open. */
    void leaveTo(int outerDepth) {
        while (depth > outerDepth) {
            next();
        }
    }

    /** Moves from a value's first token to its last, and gives the value as it is written. */
    Slice rawValue() {
        int first = tokenStart();
        skipValue();
        return new Slice(json.array(), first, tokenEnd() - first);
    }

    /** The content of a string, or the spelling of any other scalar. The bytes are good until the next call. */
    Slice text() {
        byte[] bytes = json.array();
        int first = tokenStart();
        int after;
        if (token != JsonToken.VALUE_STRING) {
            after = tokenEnd();
        } else if (isPlain && !plain.isEscaped()) {
            first++;
            after = plain.tokenEnd() - 1;
        } else {
            unescaped.setSize(0);
            JsonStrings.unquote(bytes, first, json.offset() + json.length(), unescaped);
            bytes = unescaped.reserve(0);
            first = 0;
            after = unescaped.size();
        }
        // One allocation site, which the compiler can remove.
        return new Slice(bytes, first, after - first);
    }

    /** Moves from a value's first token to its last, and appends the value without blanks or comments. */
    void copyValue(OutputBuffer out) {
        int outerDepth = token.isStructStart() ? depth - 1 : depth;
        copyToken(out);
        while (depth > outerDepth) {
            boolean afterValue = token.isScalarValue() || token.isStructEnd();
            if (!next().isStructEnd() && afterValue) {
                out.write(',');
            }
            copyToken(out);
        }
    }

    /** The fault of finding the current value where a type is expected. */
    BadMessageException notA(Type type) {
        return BadMessageException.notA(
                type,
                switch (token) {
                    case START_OBJECT -> "an object";
                    case START_ARRAY -> "an array";
                    case VALUE_STRING -> BadMessageException.quote(text().toString());
                    default -> text().toString();
                });
    }

    private void copyToken(OutputBuffer out) {
        switch (token) {
            case START_OBJECT, END_OBJECT, START_ARRAY, END_ARRAY -> out.write(token.asByteArray());
            case FIELD_NAME -> {
                JsonStrings.quote(Slice.of(Utf8.encode(name())), out);
                out.write(':');
            }
            case VALUE_STRING -> JsonStrings.quote(text(), out);
            default -> out.write(text());
        }
    }

    private JsonToken nextOfJackson() {
        if (isPlain) {
            BadMessageException fault = plain.fault();
            if (fault != null) {
                throw fault;
            }
            isPlain = false;
            jackson.open(json);
            for (int passed = 1; passed < tokenCount; passed++) {
                jackson.next();
            }
        }
        return jackson.next();
    }

    private int tokenStart() {
        return isPlain ? plain.tokenStart() : jackson.tokenStart();
    }

    private int tokenEnd() {
        return isPlain ? plain.tokenEnd() : jackson.tokenEnd();
    }
}
