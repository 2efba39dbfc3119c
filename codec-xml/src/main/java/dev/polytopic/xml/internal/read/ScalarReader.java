package dev.polytopic.xml.internal.read;

import dev.polytopic.text.ScalarParser;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.value.internal.CheckedTextWriter;
import dev.polytopic.xml.internal.XmlScope;
import dev.polytopic.xml.internal.XmlSyntax;
import java.util.ArrayDeque;
import java.util.Deque;

/** Reads an element's text, or an attribute's, as a scalar. A STRING takes child elements too, as markup. */
final class ScalarReader implements ElementReader {
    /** Shorter text is checked as it is copied, at no cost. */
    private static final int LONG_TEXT = 64;

    private static final byte[] NO_BYTES = {};

    private final Type type;
    private final ScalarParser parser;
    private final JsonText json;
    private final boolean emptyIsNoBytes;
    private final boolean isVerbatim;

    ScalarReader(Type type, XmlScope scope, JsonText json) {
        this.json = json;
        this.type = type;
        parser = scope.rules().parser(type);
        isVerbatim = type == Type.Simple.STRING && scope.nullValue() == null;
        emptyIsNoBytes = type == Type.Simple.BINARY && !"".equals(scope.nullValue());
    }

    @Override
    public void read(DocumentCursor in, ValueWriter out, int position) {
        Slice leaf = in.takeLeaf();
        if (leaf == null) {
            if (!in.readsNil(out, position)) {
                readContent(in, out, position);
            }
        } else if (json.mayRead(leaf)) {
            int start = in.text().size();
            in.text().push(leaf);
            readTextOrJson(in.text(), start, out, position);
        } else {
            parse(leaf.array(), leaf.offset(), leaf.length(), out, position);
        }
    }

    private void readTextOrJson(TextStack text, int start, ValueWriter out, int position) {
        if (!json.reads(text, start, out, position)) {
            readText(text, start, out, position);
        }
    }

    private void readContent(DocumentCursor in, ValueWriter out, int position) {
        int start = in.text().size();
        XmlEvent event = in.advance();
        while (event == XmlEvent.EMPTY_ARRAY) {
            event = in.advance();
        }
        if (event == XmlEvent.END) {
            readTextOrJson(in.text(), start, out, position);
        } else if (type == Type.Simple.STRING) {
            out.writeString(position, markup(in, start));
        } else {
            throw BadMessageException.notA(
                    type,
                    "the element " + BadMessageException.quote(in.tag().name().qualified()));
        }
    }

    void readAttribute(String value, TextStack text, ValueWriter out, int position) {
        int start = text.size();
        text.push(value);
        readText(text, start, out, position);
    }

    /** Reads the text from an index on, and takes it off. */
    void readText(TextStack text, int start, ValueWriter out, int position) {
        parse(text.array(), start, text.size() - start, out, position);
        text.truncate(start);
    }

    private void parse(byte[] utf8, int offset, int length, ValueWriter out, int position) {
        if (emptyIsNoBytes && length == 0) {
            out.writeBytes(position, NO_BYTES, 0, 0);
        } else if (length > LONG_TEXT && isVerbatim && out instanceof CheckedTextWriter trusting) {
            // The whole document is known to be UTF-8.
            trusting.writeCheckedUtf8(position, utf8, offset, length);
        } else {
            parser.parse(utf8, offset, length, out, position);
        }
    }

    /** The content of the element whose first child is at the cursor. */
    private static String markup(DocumentCursor in, int start) {
        StringBuilder markup = new StringBuilder();
        Deque<String> open = new ArrayDeque<>();
        for (XmlEvent event = XmlEvent.START; ; event = in.advance()) {
            markup.append(XmlSyntax.inElement(in.text().pop(start)));
            if (event == XmlEvent.START) {
                open.push(in.tag().name().qualified());
                startTag(in.tag(), markup);
            } else if (event == XmlEvent.END) {
                if (open.isEmpty()) {
                    return markup.toString();
                }
                markup.append("</").append(open.pop()).append('>');
            }
        }
    }

    private static void startTag(StartTag tag, StringBuilder markup) {
        markup.append('<').append(tag.name().qualified());
        for (StartTag.Declaration declaration : tag.declarations()) {
            String prefix = declaration.prefix();
            attribute(
                    prefix.isEmpty() ? XmlSyntax.XMLNS : XmlSyntax.qualified(XmlSyntax.XMLNS, prefix),
                    declaration.namespace(),
                    markup);
        }
        for (StartTag.Attribute attribute : tag.attributes()) {
            attribute(attribute.name().qualified(), attribute.value(), markup);
        }
        markup.append('>');
    }

    private static void attribute(String name, String value, StringBuilder markup) {
        markup.append(' ')
                .append(name)
                .append("=\"")
                .append(XmlSyntax.inAttribute(value))
                .append('"');
    }
}
