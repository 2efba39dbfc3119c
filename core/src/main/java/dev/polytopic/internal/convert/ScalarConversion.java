package dev.polytopic.internal.convert;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.polytopic.text.ScalarParser;
import dev.polytopic.text.ScalarPrinter;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import dev.polytopic.value.internal.NumberFit;
import java.math.BigDecimal;

/** Converts one scalar type to another, mostly through text, so that the text rules decide what is lossless. */
final class ScalarConversion {
    private final Kind from;
    private final boolean isFromVariant;
    private final Type target;
    private final ScalarPrinter printer;
    private final ScalarParser parser;
    private final ScalarParser bareParser;
    private final boolean roundsWholeNumbers;
    private final Cell cell;

    ScalarConversion(Type source, Type target, TextRules rules) {
        this.from = source.kind();
        isFromVariant = source == Type.Simple.VARIANT;
        this.target = target;
        printer = TextRules.DEFAULT.printer(source);
        TextRules reading =
                from == Kind.STRING ? rules : from.isNumber() ? rules.withPlainNumbers() : rules.withIsoTimes();
        parser = reading.parser(target);
        bareParser = isFromVariant ? reading.withPlainNumbers().parser(target) : parser;
        roundsWholeNumbers = rules.given(TextRules.ROUND_WHOLE_NUMBERS).orElse(false);
        cell = new Cell(target);
    }

    /** Whether the value is text that reads as null. */
    boolean isBlank(ValueReader source, int index) {
        return from == Kind.STRING && fill(source, index).isNull(index);
    }

    ValueReader convert(ValueReader source, int index) {
        if (fill(source, index).isNull(index)) {
            throw BadMessageException.missing(target);
        }
        return cell;
    }

    private Cell fill(ValueReader source, int index) {
        Kind to = target.kind();
        if (isFromVariant) {
            fromVariant(source.readString(index), index);
        } else if (from.isInteger() && to.isInteger()) {
            cell.writeLong(index, source.readLong(index));
        } else if ((from == Kind.FLOAT || from == Kind.DOUBLE) && to.isInteger()) {
            cell.writeLong(index, whole(from == Kind.FLOAT ? source.readFloat(index) : source.readDouble(index)));
        } else if (from == Kind.FLOAT && to == Kind.DOUBLE) {
            cell.writeDouble(index, source.readFloat(index));
        } else if (from == Kind.DECIMAL && to == Kind.DECIMAL) {
            cell.writeDecimal(index, source.readDecimal(index));
        } else if (from == Kind.DOUBLE
                && to == Kind.FLOAT
                && (float) source.readDouble(index) == source.readDouble(index)) {
            cell.writeFloat(index, (float) source.readDouble(index));
        } else {
            Slice text = from == Kind.BINARY ? source.readBytes(index) : printer.print(source, index);
            parser.parse(text.array(), text.offset(), text.length(), cell, index);
            if (from.isNumber() && (to == Kind.FLOAT || to == Kind.DOUBLE)) {
                checkDigitsSurvive(text.toString());
            }
        }
        return cell;
    }

    /** As Spark's cast does, a string loses its quotes. */
    private void fromVariant(String json, int index) {
        if (json.equals("null")) {
            cell.writeNull(index);
        } else if (json.startsWith("\"")) {
            parser.parse(JsonTree.parse(json).toString(), cell, index);
        } else {
            bareParser.parse(json, cell, index);
        }
    }

    /** Not by way of text, whose last digits are rounded: the FLOAT 1073741824 prints as 1.07374182E9. */
    private long whole(double value) {
        if (!Double.isFinite(value)) {
            throw BadMessageException.notA(target, value + ", which is not a whole number");
        }
        if (value != Math.rint(value)) {
            throw BadMessageException.notA(target, value + ", which would have to be rounded");
        }
        return NumberFit.whole(target, new BigDecimal(value));
    }

    /** 0.1 survives as a FLOAT, since it prints as 0.1 again. An integer or a whole DECIMAL must be held exactly. */
    private void checkDigitsSurvive(String text) {
        boolean isFloat = target.kind() == Kind.FLOAT;
        double value = isFloat ? cell.readFloat(0) : cell.readDouble(0);
        if (Double.isNaN(value)) {
            return;
        }
        BigDecimal wanted = new BigDecimal(text);
        boolean isWhole = NumberFit.isWhole(wanted);
        if (isWhole && roundsWholeNumbers) {
            return;
        }
        if (from != Kind.DOUBLE) {
            NumberFit.requireExact(target, wanted, value);
        }
        BigDecimal printed = new BigDecimal(
                isFloat ? NumberOutput.toString((float) value, true) : NumberOutput.toString(value, true));
        if (wanted.compareTo(printed) != 0 && wanted.compareTo(new BigDecimal(value)) != 0) {
            throw isWhole
                    ? NumberFit.inexact(target, text)
                    : BadMessageException.notA(target, text + ", which would have to be rounded");
        }
    }
}
