package dev.polytopic.xml.internal;

import com.ctc.wstx.api.ReaderConfig;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.io.StringReader;
import java.util.Objects;
import javax.xml.XMLConstants;
import javax.xml.stream.Location;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * Steps from tag to tag of one document, gathers the text between them, and enforces the limits. Every fault comes out
 * as a {@link BadMessageException}.
 */
final class Cursor implements AutoCloseable {
    static final int MAX_ATTRIBUTES = 10_000;
    // Woodstox looks through all declarations in scope for each name, so many would take quadratic time.
    static final int MAX_NAMESPACES = 1000;

    // So few names can do no harm, and most messages have no more.
    private static final int UNCOUNTED_NAMES = 1000;
    private static final int MAX_REASON = 160;

    /** What the cursor stands on. */
    enum Stop {
        START,
        END,
        EMPTY_ARRAY
    }

    private final XMLStreamReader reader;
    private final TextStack text;
    private final int maxDepth;
    private int depth;
    private int namespaces;
    private boolean passedCdata;
    private int namesPassed;
    private @Nullable NameBudget budget;

    private Cursor(XMLStreamReader reader, TextStack text, int maxDepth) {
        this.reader = reader;
        this.text = text;
        this.maxDepth = maxDepth;
    }

    /** Opens documents. It belongs to one task, whose documents share its buffers and its table of names. */
    static final class Factory {
        // Made directly, because a look-up finds whichever StAX implementation is first on the class path.
        private final WstxInputFactory woodstox = new WstxInputFactory();
        private final TextStack text = new TextStack();
        private final DocumentText decoder;
        private final int maxDepth;

        Factory(XmlOptions options) {
            decoder = new DocumentText(options);
            maxDepth = options.maxDepth();
            ReaderConfig config = woodstox.getConfig();
            config.doSupportDTDs(false);
            config.doSupportExternalEntities(false);
            // Lazy parsing would report faults from getters, as unchecked exceptions.
            config.doParseLazily(false);
            config.setMaxAttributesPerElement(MAX_ATTRIBUTES);
            // maxDepth and maxMessageBytes stand in for these two.
            config.setMaxElementDepth(Integer.MAX_VALUE);
            config.setMaxAttributeSize(Integer.MAX_VALUE);
        }

        /** A cursor before the root element. */
        Cursor open(byte[] message) {
            text.truncate(0);
            try {
                return new Cursor(
                        woodstox.createXMLStreamReader(new StringReader(decoder.decode(message))), text, maxDepth);
            } catch (XMLStreamException e) {
                throw malformed(e);
            }
        }
    }

    /** Where {@link #advance} puts text. */
    TextStack text() {
        return text;
    }

    /** The tag or instruction that the cursor stands on, for its names and attributes. Do not move it. */
    XMLStreamReader tag() {
        return reader;
    }

    /** Whether the last {@link #advance} passed a CDATA section, whose blanks are never indentation. */
    boolean passedCdata() {
        return passedCdata;
    }

    /** Moves to the next stop within the root, and pushes the text before it. */
    Stop advance() {
        passedCdata = false;
        while (true) {
            int event = next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                return Stop.START;
            } else if (event == XMLStreamConstants.END_ELEMENT) {
                return Stop.END;
            } else if (event == XMLStreamConstants.PROCESSING_INSTRUCTION) {
                if (Names.EMPTY_ARRAY.equals(reader.getPITarget())) {
                    return Stop.EMPTY_ARRAY;
                }
            } else if (event != XMLStreamConstants.COMMENT) {
                passedCdata |= event == XMLStreamConstants.CDATA;
                text.push(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
            }
        }
    }

    /** Moves to the next start tag at any depth, or else through the end of the document. */
    boolean nextElement() {
        int event = next();
        while (event != XMLStreamConstants.START_ELEMENT && event != XMLStreamConstants.END_DOCUMENT) {
            event = next();
        }
        return event == XMLStreamConstants.START_ELEMENT;
    }

    /** Moves from a start tag to its end tag. */
    void skipElement() {
        int outside = depth - 1;
        while (depth > outside) {
            next();
        }
    }

    int depth() {
        return depth;
    }

    /** Whether the start tag has this name: its local part, or with a prefix, its whole name. */
    boolean isNamed(String name) {
        return name.equals(name.indexOf(':') < 0 ? reader.getLocalName() : qualifiedName());
    }

    String qualifiedName() {
        return Names.qualified(reader.getPrefix(), reader.getLocalName());
    }

    String namespace() {
        return Objects.requireNonNullElse(reader.getNamespaceURI(), "");
    }

    /** Whether the start tag says {@code xsi:nil="true"}. */
    boolean isNil() {
        if (reader.getAttributeCount() == 0) {
            return false;
        }
        String nil = reader.getAttributeValue(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "nil");
        return nil != null
                && (nil.strip().equalsIgnoreCase("true") || nil.strip().equals("1"));
    }

    /** Whether an attribute is one of those that speak to a validator, and so is no data. */
    boolean isSchemaHint(int attribute) {
        return XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI.equals(reader.getAttributeNamespace(attribute))
                && !reader.getAttributeLocalName(attribute).equals("type");
    }

    /** Moves to the end of an element that is nil. */
    void skipNil() {
        int start = text.size();
        if (advance() != Stop.END || !text.isBlank(start)) {
            throw new BadMessageException(Kind.VALUE, "an empty element, since it has xsi:nil", "content");
        }
        text.truncate(start);
    }

    /** The name in the {@link Stop#EMPTY_ARRAY} instruction that the cursor stands on. */
    String emptyArrayName() {
        return Objects.requireNonNullElse(reader.getPIData(), "").strip();
    }

    /** Hands Woodstox's buffers on to the next document. */
    @Override
    public void close() {
        try {
            reader.close();
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
    }

    private int next() {
        int event;
        try {
            event = reader.next();
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
        if (event == XMLStreamConstants.START_ELEMENT) {
            enter();
        } else if (event == XMLStreamConstants.END_ELEMENT) {
            depth--;
            namespaces -= namespaces == 0 ? 0 : reader.getNamespaceCount();
        } else if (event == XMLStreamConstants.PROCESSING_INSTRUCTION && ++namesPassed > UNCOUNTED_NAMES) {
            budget().add(reader.getPITarget());
        }
        return event;
    }

    private void enter() {
        if (++depth > maxDepth) {
            throw tooDeep(maxDepth);
        }
        int declared = reader.getNamespaceCount();
        namespaces += declared;
        if (namespaces > MAX_NAMESPACES) {
            throw new BadMessageException(
                    Kind.LIMIT, "at most " + MAX_NAMESPACES + " namespaces in scope", Integer.toString(namespaces));
        }
        namesPassed += 1 + declared + reader.getAttributeCount();
        if (namesPassed > UNCOUNTED_NAMES) {
            countNames(budget());
        }
    }

    private void countNames(NameBudget names) {
        names.add(reader.getLocalName());
        for (int index = 0; index < reader.getAttributeCount(); index++) {
            names.add(reader.getAttributeLocalName(index));
        }
        for (int index = 0; index < reader.getNamespaceCount(); index++) {
            names.add(reader.getNamespacePrefix(index));
        }
    }

    private NameBudget budget() {
        if (budget == null) {
            budget = new NameBudget();
        }
        return budget;
    }

    static BadMessageException tooDeep(int maxDepth) {
        return new BadMessageException(Kind.LIMIT, "elements nested at most " + maxDepth + " deep", "deeper ones")
                .withHint("raise maxDepth");
    }

    private static BadMessageException malformed(XMLStreamException e) {
        String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
        // Woodstox has no exception types of its own for these two.
        if (reason.startsWith("Attribute limit")) {
            return new BadMessageException(Kind.LIMIT, "at most " + MAX_ATTRIBUTES + " attributes in a tag", "more");
        }
        Location place = e.getLocation();
        BadMessageException bad = new BadMessageException(
                Kind.MALFORMED,
                "well-formed XML",
                (place == null ? "a fault" : "at line " + place.getLineNumber() + ", column " + place.getColumnNumber())
                        + ": "
                        + (reason.length() > MAX_REASON ? reason.substring(0, MAX_REASON) + "..." : reason));
        return reason.startsWith("Undeclared general entity")
                ? bad.withHint("no DTD is ever read, so write the character itself or its number, such as &#160;")
                : bad;
    }
}
