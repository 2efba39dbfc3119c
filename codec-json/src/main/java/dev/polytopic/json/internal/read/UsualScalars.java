package dev.polytopic.json.internal.read;

import static dev.polytopic.json.internal.read.PlainValues.NOT_PLAIN;

import dev.polytopic.text.ScalarParser;
import dev.polytopic.token.internal.JsonStrings;
import dev.polytopic.value.Need;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.CheckedTextWriter;
import dev.polytopic.value.internal.DecimalDigits;
import dev.polytopic.value.internal.NumberFit;

/**
 * Reads the scalars of {@link PaddedJson} for {@link UsualReader}. Each method writes the value at an index and gives its end.
 * If the value is of another kind, it writes nothing and gives {@code NOT_PLAIN}. The text is known to be UTF-8.
 */
final class UsualScalars {
    /** Up to this length, a writer's check of text costs next to nothing. */
    private static final int SHORT = 64;

    private final DecimalDigits digits = new DecimalDigits();
    private final OutputBuffer unescaped = new OutputBuffer();

    int string(byte[] json, int quote, ValueWriter out, int position) {
        if (json[quote] != '"') {
            return NOT_PLAIN;
        }
        int end = PaddedJson.plainEnd(json, quote + 1);
        if (json[end] != '"') {
            return escapedString(json, quote, out, position);
        }
        if (out.need(position) == Need.VALUE) {
            writeText(out, position, json, quote + 1, end - quote - 1);
        } else {

            out.writeChecked(position);
        }
        return end + 1;
    }

    private int escapedString(byte[] json, int quote, ValueWriter out, int position) {
        unescaped.setSize(0);
        int end = JsonStrings.unescape(json, quote + 1, json.length, unescaped);
        if (json[end] != '"') {
            return NOT_PLAIN;
        }
        writeText(out, position, unescaped.reserve(0), 0, unescaped.size());
        return end + 1;
    }

    private static void writeText(ValueWriter out, int position, byte[] utf8, int offset, int length) {
        if (length > SHORT && out instanceof CheckedTextWriter trusting) {
            trusting.writeCheckedUtf8(position, utf8, offset, length);
        } else {
            out.writeUtf8(position, utf8, offset, length);
        }
    }

    int integer(byte[] json, int at, ValueWriter out, int position) {
        int end = PlainValues.numberEnd(json, at, json.length, digits);
        if (end == NOT_PLAIN || digits.scale() > 0 || isExponent(json[end])) {
            return NOT_PLAIN;
        }
        out.writeLong(position, json[at] == '-' ? -digits.unscaled() : digits.unscaled());
        return end;
    }

    /** A number so large that it may be a rounded whole one is for the text rules to judge. */
    int real(byte[] json, int at, ValueWriter out, int position) {
        int end = PlainValues.numberEnd(json, at, json.length, digits);
        if (end == NOT_PLAIN || isExponent(json[end])) {
            return NOT_PLAIN;
        }
        double size = digits.toDouble();
        if (size >= NumberFit.DOUBLE_HOLDS_BELOW) {
            return NOT_PLAIN;
        }
        out.writeDouble(position, json[at] == '-' ? -size : size);
        return end;
    }

    static int bool(byte[] json, int at, ValueWriter out, int position) {
        int end = PlainValues.booleanEnd(json, at);
        if (end != NOT_PLAIN) {
            out.writeBoolean(position, json[at] == 't');
        }
        return end;
    }

    /** A string without escapes or a number, where the step has text rules for it. */
    static int spelled(Step step, byte[] json, int at, ValueWriter out, int position) {
        boolean isString = json[at] == '"';
        ScalarParser parser = isString ? step.quoted : step.bare;
        if (parser == null) {
            return NOT_PLAIN;
        }
        int quotes = isString ? 1 : 0;
        int end = isString ? PaddedJson.plainEnd(json, at + 1) : PaddedJson.numberEnd(json, at);
        if (isString ? json[end] != '"' : end == NOT_PLAIN) {
            return NOT_PLAIN;
        }
        parser.parse(json, at + quotes, end - at - quotes, out, position);
        return end + quotes;
    }

    private static boolean isExponent(byte character) {
        return (character | 0x20) == 'e';
    }
}
