package dev.polytopic.xml.internal.write;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.codec.internal.Limits;
import dev.polytopic.text.ScalarPrinter;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.DocumentLimits;
import dev.polytopic.xml.internal.MarkupSearch;
import dev.polytopic.xml.internal.XmlLayout;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlSyntax;
import java.nio.charset.Charset;
import java.util.Objects;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/** Writes one document at a time as UTF-8, escaped so that any XML parser gives the text back. Not thread-safe. */
sealed class XmlOutput permits RescuingOutput {
    private static final byte[] NIL =
            (" xmlns:xsi=\"" + XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI + "\" xsi:nil=\"true\"").getBytes(US_ASCII);
    private static final byte[] EMPTY_CDATA = "<![CDATA[]]>".getBytes(US_ASCII);

    /** The encoded pieces of an element's tags. Its start tag is left open for attributes. */
    static final class Tag {
        private final String name;
        private final byte[] start;
        private final byte[] end;

        Tag(String name) {
            this(name, null);
        }

        /** A tag that declares the default namespace, if one is given. */
        Tag(String name, @Nullable String namespace) {
            this.name = name;
            start = ("<" + name + (namespace == null ? "" : declaration(XmlSyntax.XMLNS, namespace))).getBytes(UTF_8);
            end = ("</" + name + ">").getBytes(UTF_8);
        }

        /** The tag of an element that an XSD may put in another namespace than its parent's. */
        static Tag of(String name, XmlLayout layout, @Nullable String parentsNamespace) {
            return new Tag(name, Objects.equals(layout.namespace(), parentsNamespace) ? null : layout.namespace());
        }

        String name() {
            return name;
        }
    }

    private final OutputBuffer out = new OutputBuffer();
    private final XmlOptions options;
    private final int declarationSize;
    private final boolean unicode;
    private final boolean[] specialInText;
    private final boolean[] specialInAttribute;
    private int depth;
    private int tagStart;
    private @Nullable DocumentLimits keys;

    XmlOutput(XmlOptions options) {
        this.options = options;
        Charset charset = options.encoding().charset();
        unicode = charset.name().startsWith("UTF-");
        // A parser turns a raw carriage return into a line feed, and a raw tab or line feed in an attribute into a
        // space.
        specialInText = specialBytes("&<>\r");
        specialInAttribute = specialBytes("&<>\"\t\n\r");
        if (!charset.equals(UTF_8)) {
            out.write(("<?xml version=\"1.0\" encoding=\"" + charset.name() + "\"?>").getBytes(US_ASCII));
        }
        declarationSize = out.size();
    }

    /** The encoded start of an attribute. */
    static byte[] attributeStart(String name) {
        return (" " + name + "=\"").getBytes(UTF_8);
    }

    /** The same, for an attribute in a namespace, with a prefix that no other in its tag has. */
    static byte[] attributeStart(String prefix, String name, String namespace) {
        String declared = namespace.equals(XMLConstants.XML_NS_URI)
                ? " xml"
                : declaration(XmlSyntax.qualified(XmlSyntax.XMLNS, prefix), namespace) + " " + prefix;
        return (declared + ":" + name + "=\"").getBytes(UTF_8);
    }

    void startDocument() {
        out.setSize(declarationSize);
        depth = 0;
        keys = null;
    }

    /** Notes a name that comes from the data, so that no document has more than a parser accepts. */
    void countKey(String key) {
        if (keys == null) {
            keys = new DocumentLimits();
        }
        keys.addName(key);
    }

    byte[] finishDocument() {
        return options.encoding().fromUtf8(out.slice());
    }

    /** Starts a tag. Attributes may follow, and then {@link #startContent} must. */
    void open(Tag tag) {
        if (++depth > options.maxDepth()) {
            throw Limits.tooDeep(options.maxDepth());
        }
        tagStart = out.size();
        out.write(tag.start);
    }

    void attribute(byte[] start, Slice value) {
        out.write(start);
        escape(value, specialInAttribute);
        out.write('"');
    }

    /** Whether the tag that is open has an attribute. Values have their quotes escaped, so none can look like one. */
    boolean hasAttribute(String name) {
        return new String(out.reserve(0), tagStart, out.size() - tagStart, UTF_8).contains(" " + name + "=\"");
    }

    void startContent() {
        out.write('>');
    }

    void text(Slice text) {
        escape(text, specialInText);
    }

    /** Writes a value that is not null as text, by a printer that {@linkplain ScalarPrinter#printsWords prints words}. */
    void word(ScalarPrinter printer, ValueReader in, int position) {
        printer.print(in, position, out);
    }

    /** Writes text that stands beside elements, where it must not pass for indentation. */
    void ownText(Slice text) {
        int at = text.offset();
        int end = at + text.length();
        while (at < end && (text.array()[at] & 0xFF) <= ' ') {
            at++;
        }
        if (at == end) {
            out.write(EMPTY_CDATA);
        }
        text(text);
    }

    void close(Tag tag) {
        out.write(tag.end);
        depth--;
    }

    void nil(Tag tag) {
        open(tag);
        out.write(NIL);
        closeEmpty();
    }

    /** Ends the start tag as an element without content. */
    void closeEmpty() {
        out.write('/');
        out.write('>');
        depth--;
    }

    /** Ends a document that another follows. */
    void endLine() {
        out.write('\n');
    }

    void emptyArray(Tag tag) {
        out.write(("<?" + XmlSyntax.EMPTY_ARRAY + " " + tag.name + "?>").getBytes(UTF_8));
    }

    private static String declaration(String attribute, String namespace) {
        return " " + attribute + "=\"" + XmlSyntax.inAttribute(namespace) + "\"";
    }

    private void escape(Slice text, boolean[] special) {
        byte[] bytes = text.array();
        int end = text.offset() + text.length();
        int copied = text.offset();
        boolean searches = unicode && special == specialInText;
        int at = searches ? MarkupSearch.next(bytes, copied, end) : copied;
        while (at < end) {
            if (special[bytes[at] & 0xFF]) {
                out.write(bytes, copied, at - copied);
                at += writeSpecial(bytes, at);
                copied = at;
            } else {
                at++;
            }
            at = searches ? MarkupSearch.next(bytes, at, end) : at;
        }
        out.write(bytes, copied, end - copied);
    }

    /** Gives the length of the character in bytes. */
    private int writeSpecial(byte[] bytes, int at) {
        int lead = bytes[at] & 0xFF;
        int length = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        int codePoint = length == 1 ? lead : new String(bytes, at, length, UTF_8).codePointAt(0);
        if (isForbidden(codePoint)) {
            throw new BadMessageException(Kind.ENCODING, "text that XML can hold", String.format("U+%04X", codePoint))
                    .withHint("remove the character, or write the value as BINARY");
        }
        if (length > 1 && unicode) {
            out.write(bytes, at, length);
        } else {
            out.write(XmlSyntax.reference(codePoint).getBytes(US_ASCII));
        }
        return length;
    }

    private boolean[] specialBytes(String escaped) {
        boolean[] special = new boolean[256];
        for (int value = 0; value < special.length; value++) {
            // 0xEF starts the two forbidden characters above ASCII.
            special[value] =
                    value < 0x80 ? isForbidden(value) || escaped.indexOf(value) >= 0 : !unicode || value == 0xEF;
        }
        return special;
    }

    private static boolean isForbidden(int codePoint) {
        return codePoint < ' '
                ? codePoint != '\t' && codePoint != '\n' && codePoint != '\r'
                : codePoint == 0xFFFE || codePoint == 0xFFFF;
    }
}
