package dev.polytopic.json.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over the tokens of one JSON text at a time. Jackson checks the grammar and says where each token is; the
 * text of a value is then taken from the message itself, so strings stay UTF-8 and numbers keep every digit.
 *
 * <p>It throws nothing but {@link BadMessageException}. Not thread-safe.
 */
final class JsonInput {
    /** Jackson's limit on a name, which applies to map keys too. */
    static final int MAX_NAME_BYTES = 50_000;

    /** Jackson copies a string only when it is in single quotes, so others may be as long as the message. */
    private static final int MAX_BUFFERED_CHARACTERS = 20_000_000;

    /** Jackson's factory remembers the names that it meets, so it is replaced before they can fill the heap. */
    private static final int BYTES_PER_FACTORY = 8 << 20;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101010101010101L;

    private final JsonFactoryBuilder factories = new JsonFactoryBuilder();
    private final int maxDepth;
    private final OutputBuffer unescaped = new OutputBuffer();
    private JsonFactory factory;
    private long bytesRead;
    private @Nullable JsonParser parser;
    private byte[] json = {};
    private int start;
    private int end;
    private int depth;
    private JsonToken token = JsonToken.NOT_AVAILABLE;

    JsonInput(Set<JsonReadFeature> leniencies, int maxDepth) {
        this.maxDepth = maxDepth;
        leniencies.forEach(factories::enable);
        factories
                .disable(JsonFactory.Feature.CHARSET_DETECTION)
                .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(Integer.MAX_VALUE)
                        .maxStringLength(MAX_BUFFERED_CHARACTERS)
                        .maxNumberLength(ScalarParser.MAX_LENGTH)
                        .build());
        factory = factories.build();
    }

    /** Starts on valid UTF-8, and moves to its first token. */
    void open(Slice text) {
        open(text, 0);
    }

    /** Starts on a part of a message that lies within {@code enclosing} objects or arrays. */
    void open(Slice text, int enclosing) {
        json = text.array();
        start = text.offset();
        end = start + text.length();
        depth = enclosing;
        if (bytesRead > BYTES_PER_FACTORY) {
            factory = factories.build();
            bytesRead = 0;
        }
        bytesRead += text.length();
        try {
            if (parser != null) {
                parser.close();
            }
            parser = factory.createParser(json, start, text.length());
        } catch (IOException e) {
            throw JsonFaults.of(e, start);
        }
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
        try {
            return arriveAt(parser().nextToken());
        } catch (IOException e) {
            throw JsonFaults.of(e, start);
        }
    }

    /** As {@link #next()}, and says whether the token is this name. A right guess saves looking the name up. */
    boolean nextIs(SerializableString name) {
        try {
            boolean matches = parser().nextFieldName(name);
            arriveAt(parser().currentToken());
            return matches;
        } catch (IOException e) {
            throw JsonFaults.of(e, start);
        }
    }

    /** The name that the cursor is at. */
    String name() {
        try {
            return parser().currentName();
        } catch (IOException e) {
            throw JsonFaults.of(e, start);
        }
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
        int last = tokenStart();
        int after = token.isStructEnd() ? last + 1 : token == JsonToken.VALUE_STRING ? stringEnd(last) : wordEnd(last);
        return new Slice(json, first, after - first);
    }

    /** The content of a string, or the spelling of any other scalar. The bytes are good until the next call. */
    Slice text() {
        int first = tokenStart();
        byte[] bytes = json;
        int offset = first;
        int after;
        if (token != JsonToken.VALUE_STRING) {
            after = wordEnd(first);
        } else {
            offset++;
            after = plainEnd(first);
            if (after == end || json[after] == '\\') {
                unescaped.setSize(0);
                JsonStrings.unquote(json, first, end, unescaped);
                bytes = unescaped.reserve(0);
                offset = 0;
                after = unescaped.size();
            }
        }
        // One allocation site, which the compiler can remove.
        return new Slice(bytes, offset, after - offset);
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

    private JsonToken arriveAt(@Nullable JsonToken next) {
        token = next == null ? JsonToken.NOT_AVAILABLE : next;
        if (token.isStructStart() && ++depth > maxDepth) {
            throw JsonFaults.tooDeep(maxDepth);
        }
        if (token.isStructEnd()) {
            depth--;
        }
        return token;
    }

    private int tokenStart() {
        return start + (int) parser().currentTokenLocation().getByteOffset();
    }

    /** Where a string closes, or has its first escape. */
    private int plainEnd(int openingQuote) {
        byte[] bytes = json;
        byte quote = bytes[openingQuote];
        int at = openingQuote + 1;
        for (; at <= end - Long.BYTES; at += Long.BYTES) {
            long word = (long) WORDS.get(bytes, at);
            long found = find(word, quote) | find(word, '\\');
            if (found != 0) {
                return at + Long.numberOfTrailingZeros(found) / Byte.SIZE;
            }
        }
        while (at < end && bytes[at] != quote && bytes[at] != '\\') {
            at++;
        }
        return at;
    }

    /** Looks at eight bytes at once. The lowest bit set lies in the first that equals the character. */
    private static long find(long word, int character) {
        long difference = word ^ (character * EACH_BYTE);
        return (difference - EACH_BYTE) & ~difference & (EACH_BYTE << 7);
    }

    private int stringEnd(int openingQuote) {
        int at = openingQuote + 1;
        while (at < end && json[at] != json[openingQuote]) {
            at += json[at] == '\\' ? 2 : 1;
        }
        return Math.min(at + 1, end);
    }

    private int wordEnd(int first) {
        int at = first;
        while (at < end && isInWord(json[at])) {
            at++;
        }
        return at;
    }

    private static boolean isInWord(byte character) {
        return (character >= '0' && character <= '9')
                || character == '.'
                || character == '-'
                || character == '+'
                || ((character | 0x20) >= 'a' && (character | 0x20) <= 'z');
    }

    private JsonParser parser() {
        return requireNonNull(parser);
    }
}
