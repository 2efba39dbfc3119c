package dev.polytopic.xml.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.text.ScalarPrinter;
import dev.polytopic.type.Type;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.XmlScope;
import org.jspecify.annotations.Nullable;

/** Writes a scalar as an element, or gives its text for an attribute. */
final class ScalarWriter implements ElementWriter {
    private final ScalarPrinter printer;
    private final boolean printsWords;
    private final byte @Nullable [] nullValue;

    ScalarWriter(Type type, XmlScope scope) {
        printer = scope.rules().printer(type);
        printsWords = printer.printsWords();
        String nullText = scope.nullValue();
        nullValue = nullText == null ? null : nullText.getBytes(UTF_8);
    }

    /** The text of a value that is not null, valid until the next call. */
    Slice text(ValueReader in, int position) {
        return printer.print(in, position);
    }

    @Override
    public void write(ValueReader in, int position, XmlOutput.Tag tag, XmlOutput out) {
        if (!printsWords) {
            element(text(in, position), tag, out);
            return;
        }
        out.open(tag);
        out.startContent();
        out.word(printer, in, position);
        out.close(tag);
    }

    @Override
    public void writeNull(XmlOutput.Tag tag, XmlOutput out) {
        if (nullValue == null) {
            out.nil(tag);
        } else {
            element(Slice.of(nullValue), tag, out);
        }
    }

    private static void element(Slice text, XmlOutput.Tag tag, XmlOutput out) {
        out.open(tag);
        out.startContent();
        out.text(text);
        out.close(tag);
    }
}
