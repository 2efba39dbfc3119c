package dev.polytopic.spark.internal.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.CheckedTextWriter;
import dev.polytopic.value.internal.NumberFit;
import dev.polytopic.value.internal.WideDigits;
import java.math.BigDecimal;

/** Checks each scalar against its field's type, and makes the word that Spark's row has for it. */
abstract class WordWriter implements ValueWriter, CheckedTextWriter {
    /** Where strings go. */
    final Words words;

    /** Where the value starts in the words. Spans count from there. */
    int start;

    private final WideDigits wideDigits = new WideDigits();

    WordWriter(Words words) {
        this.words = words;
    }

    abstract FieldSpec spec(int position);

    abstract void put(int position, long word);

    @Override
    public final void writeChecked(int position) {
        put(position, 0);
    }

    @Override
    public final void writeBoolean(int position, boolean value) {
        put(position, value ? 1 : 0);
    }

    @Override
    public final void writeLong(int position, long value) {
        put(position, spec(position).wordOf(value));
    }

    @Override
    public final void writeFloat(int position, float value) {
        put(position, FieldSpec.wordOfFloat(value));
    }

    @Override
    public final void writeDouble(int position, double value) {
        put(position, Double.doubleToLongBits(value));
    }

    @Override
    public final void writeDecimal(int position, BigDecimal value) {
        Type.Decimal decimal = (Type.Decimal) spec(position).field.type();
        if (decimal.fitsLong()) {
            put(position, NumberFit.decimal(decimal, value).unscaledValue().longValue());
        } else {
            Slice digits = wideDigits.of(decimal, value);
            writeBytes(position, digits.array(), digits.offset(), digits.length());
        }
    }

    @Override
    public final void writeUnscaled(int position, long digits) {
        Type.Decimal decimal = (Type.Decimal) spec(position).field.type();
        if (decimal.fitsLong()) {
            put(position, NumberFit.unscaled(decimal, digits));
        } else {
            writeDecimal(position, BigDecimal.valueOf(digits, decimal.scale()));
        }
    }

    @Override
    public final void writeUtf8(int position, byte[] source, int offset, int length) {
        if (spec(position).isText) {
            put(position, Words.span(words.appendUtf8(source, offset, length) - start, length));
        } else {
            writeOtherText(position, source, offset, length);
        }
    }

    @Override
    public final void writeCheckedUtf8(int position, byte[] utf8, int offset, int length) {
        if (spec(position).isVariant) {
            writeOtherText(position, utf8, offset, length);
        } else {
            writeBytes(position, utf8, offset, length);
        }
    }

    /** A VARIANT, or a STRING that is left out. */
    private void writeOtherText(int position, byte[] source, int offset, int length) {
        Utf8.check(source, offset, length);
        if (spec(position).isVariant) {
            byte[] variant = Variants.fromJson(new String(source, offset, length, UTF_8));
            writeBytes(position, variant, 0, variant.length);
        } else {
            writeBytes(position, source, offset, length);
        }
    }

    @Override
    public final void writeBytes(int position, byte[] source, int offset, int length) {
        put(
                position,
                spec(position).isLaidOut ? Words.span(words.appendBytes(source, offset, length) - start, length) : 0);
    }
}
