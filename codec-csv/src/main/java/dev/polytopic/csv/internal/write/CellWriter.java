package dev.polytopic.csv.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.csv.internal.CsvMarks;
import dev.polytopic.csv.internal.CsvOptions;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes text as a cell, in quotes wherever it would otherwise read as something else. Each task has its own. */
final class CellWriter {
    private final CsvOptions options;
    private final int quote;
    private final int escape;
    private final boolean guardsBlanks;
    private final boolean[] needsQuotes = new boolean[256];
    private final @Nullable CharsetEncoder encoder;

    CellWriter(CsvOptions options) {
        this.options = options;
        quote = options.marks().quote();
        escape = options.marks().escape();
        // Other readers trim blanks that no quotes protect.
        guardsBlanks = quote != CsvMarks.NONE
                || options.trimsStart().orElse(false)
                || options.trimsEnd().orElse(false);
        // The first byte is enough: text that ends in half of a long separator is as harmful as all of it.
        needsQuotes[options.separator().getBytes(UTF_8)[0] & 0xFF] = true;
        needsQuotes['\n'] = true;
        needsQuotes['\r'] = true;
        if (quote != CsvMarks.NONE) {
            needsQuotes[quote] = true;
        }
        Charset charset = options.encoding().charset();
        encoder = charset.equals(UTF_8) ? null : charset.newEncoder();
    }

    /** Makes a cell of the text that the buffer holds from {@code start} on. Most text is a cell as it stands. */
    void finishCell(OutputBuffer out, int start, byte[] nullValue) {
        byte[] bytes = out.reserve(0);
        int end = out.size();
        if (encoder != null) {
            requireEncodable(encoder, new String(bytes, start, end - start, UTF_8));
        }
        if (options.quoteAll() || isMistakable(bytes, start, end, nullValue)) {
            enclose(out, start);
        }
    }

    private boolean isMistakable(byte[] bytes, int start, int end, byte[] nullValue) {
        // A read drops a zero byte that ends a message.
        if (start == end || bytes[start] == options.marks().comment() || bytes[end - 1] == 0) {
            return true;
        }
        for (int at = start; at < end; at++) {
            if (needsQuotes[bytes[at] & 0xFF]) {
                return true;
            }
        }
        if (end - start == nullValue.length && Arrays.equals(bytes, start, end, nullValue, 0, nullValue.length)) {
            return true;
        }
        return guardsBlanks && (isBlank(bytes[start]) || isBlank(bytes[end - 1]));
    }

    private void enclose(OutputBuffer out, int start) {
        byte[] bytes = out.reserve(0);
        int end = out.size();
        if (quote == CsvMarks.NONE) {
            String found = BadMessageException.quote(new String(bytes, start, end - start, UTF_8));
            throw new BadMessageException(Kind.VALUE, "text that needs no quotes", found).withHint("set quote");
        }
        int added = 2;
        for (int at = start; at < end; at++) {
            added += bytes[at] == quote || bytes[at] == escape ? 1 : 0;
        }
        bytes = out.reserve(added);
        out.setSize(end + added);
        int target = end + added;
        bytes[--target] = (byte) quote;
        for (int at = end - 1; at >= start; at--) {
            byte character = bytes[at];
            bytes[--target] = character;
            if (character == quote || character == escape) {
                bytes[--target] = (byte) escape;
            }
        }
        bytes[start] = (byte) quote;
    }

    private static boolean isBlank(byte character) {
        return character == ' ' || character == '\t';
    }

    private static void requireEncodable(CharsetEncoder encoder, String text) {
        if (!encoder.canEncode(text)) {
            String expected = "text that the " + encoder.charset() + " encoding can hold";
            throw new BadMessageException(Kind.ENCODING, expected, BadMessageException.quote(text));
        }
    }
}
