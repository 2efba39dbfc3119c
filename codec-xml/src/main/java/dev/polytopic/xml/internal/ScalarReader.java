package dev.polytopic.xml.internal;

import dev.polytopic.text.ScalarParser;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.ValueWriter;
import java.util.Arrays;
import java.util.Objects;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads an element's text, or an attribute's, as a scalar. A STRING takes child elements too, as markup. */
final class ScalarReader implements ElementReader {
    private static final byte[] NO_BYTES = {};

    private final Type type;
    private final ScalarParser parser;
    private final char @Nullable [] nullValue;

    ScalarReader(Type type, XmlOptions options) {
        this.type = type;
        parser = options.rules().parser(type);
        String nullText = options.nullValue();
        nullValue = nullText == null ? null : nullText.toCharArray();
    }

    @Override
    public void read(Cursor in, ValueWriter out, int position) {
        if (in.isNil()) {
            in.skipNil();
            out.writeNull(position);
            return;
        }
        int start = in.text().size();
        Cursor.Stop stop = in.advance();
        while (stop == Cursor.Stop.EMPTY_ARRAY) {
            stop = in.advance();
        }
        if (stop == Cursor.Stop.END) {
            readText(in.text(), start, out, position);
        } else if (type == Type.Simple.STRING) {
            out.writeString(position, markup(in, start));
        } else {
            throw BadMessageException.notA(type, "the element " + BadMessageException.quote(in.qualifiedName()));
        }
    }

    void readAttribute(String value, TextStack text, ValueWriter out, int position) {
        int start = text.size();
        text.push(value);
        readText(text, start, out, position);
    }

    /** Reads the text from a place on, and takes it off. */
    void readText(TextStack text, int start, ValueWriter out, int position) {
        if (nullValue != null && isNull(nullValue, text, start)) {
            out.writeNull(position);
        } else if (start == text.size() && type == Type.Simple.BINARY) {
            out.writeBytes(position, NO_BYTES, 0, 0);
        } else {
            parser.parse(text.array(), start, text.size() - start, out, position);
        }
        text.truncate(start);
    }

    private boolean isNull(char[] spelling, TextStack text, int start) {
        int first = start;
        int end = text.size();
        if (type != Type.Simple.STRING && !Arrays.equals(text.array(), first, end, spelling, 0, spelling.length)) {
            while (first < end && text.array()[first] <= ' ') {
                first++;
            }
            while (first < end && text.array()[end - 1] <= ' ') {
                end--;
            }
        }
        return Arrays.equals(text.array(), first, end, spelling, 0, spelling.length);
    }

    /** The content of the element whose first child is at the cursor. */
    private static String markup(Cursor in, int start) {
        StringBuilder markup = new StringBuilder();
        int outside = in.depth() - 2;
        for (Cursor.Stop stop = Cursor.Stop.START; ; stop = in.advance()) {
            escape(in.text().pop(start), "&<>\r", markup);
            if (in.depth() == outside) {
                return markup.toString();
            }
            if (stop == Cursor.Stop.START) {
                startTag(in, markup);
            } else if (stop == Cursor.Stop.END) {
                markup.append("</").append(in.qualifiedName()).append('>');
            }
        }
    }

    private static void startTag(Cursor in, StringBuilder markup) {
        XMLStreamReader tag = in.tag();
        markup.append('<').append(in.qualifiedName());
        for (int index = 0; index < tag.getNamespaceCount(); index++) {
            String prefix = Objects.requireNonNullElse(tag.getNamespacePrefix(index), "");
            String name = prefix.isEmpty() ? Names.XMLNS : Names.qualified(Names.XMLNS, prefix);
            attribute(name, Objects.requireNonNullElse(tag.getNamespaceURI(index), ""), markup);
        }
        for (int index = 0; index < tag.getAttributeCount(); index++) {
            String name = Names.qualified(tag.getAttributePrefix(index), tag.getAttributeLocalName(index));
            attribute(name, tag.getAttributeValue(index), markup);
        }
        markup.append('>');
    }

    private static void attribute(String name, String value, StringBuilder markup) {
        markup.append(' ').append(name).append("=\"");
        escape(value, "&<\"\t\n\r", markup);
        markup.append('"');
    }

    private static void escape(String text, String special, StringBuilder markup) {
        for (int at = 0; at < text.length(); at++) {
            char character = text.charAt(at);
            if (special.indexOf(character) < 0) {
                markup.append(character);
            } else {
                markup.append(Markup.reference(character));
            }
        }
    }
}
