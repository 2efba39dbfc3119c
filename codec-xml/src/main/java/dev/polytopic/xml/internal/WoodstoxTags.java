package dev.polytopic.xml.internal;

import com.ctc.wstx.api.ReaderConfig;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.xml.stream.Location;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** The tags of any document, from Woodstox, within the limits that keep its time and memory in line with the size. */
final class WoodstoxTags implements Tags {
    static final int MAX_ATTRIBUTES = 10_000;

    // Woodstox looks through all declarations in scope for each name, so many would take quadratic time.
    private static final int MAX_NAMESPACES = 1000;
    private static final int MAX_REASON = 160;

    private final XMLStreamReader reader;
    // Woodstox may cut text between the halves of a surrogate pair, so it is encoded only when whole.
    private final StringBuilder pieces = new StringBuilder();
    private @Nullable StartTag tag;
    private int namespaces;
    private boolean passedCdata;
    private int namesPassed;
    private @Nullable NameBudget budget;

    WoodstoxTags(WstxInputFactory woodstox, Slice utf8) {
        try {
            // Templates leave blanks before a declaration.
            reader = woodstox.createXMLStreamReader(
                    new StringReader(utf8.toString().stripLeading()));
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
    }

    /** A factory for one task, whose documents share its buffers and its table of names. */
    static WstxInputFactory newFactory() {
        // Made directly, because a look-up finds whichever StAX implementation is first on the class path.
        WstxInputFactory woodstox = new WstxInputFactory();
        ReaderConfig config = woodstox.getConfig();
        config.doSupportDTDs(false);
        config.doSupportExternalEntities(false);
        // Lazy parsing would report faults from getters, as unchecked exceptions.
        config.doParseLazily(false);
        config.setMaxAttributesPerElement(MAX_ATTRIBUTES);
        // maxDepth and maxMessageBytes stand in for these two.
        config.setMaxElementDepth(Integer.MAX_VALUE);
        config.setMaxAttributeSize(Integer.MAX_VALUE);
        return woodstox;
    }

    @Override
    public Stop next(@Nullable TextStack text) {
        tag = null;
        passedCdata = false;
        Stop stop = null;
        while (stop == null) {
            stop = step(text != null);
        }
        if (text != null && !pieces.isEmpty()) {
            text.push(pieces.toString());
            pieces.setLength(0);
        }
        return stop;
    }

    @Override
    public StartTag tag() {
        if (tag == null) {
            tag = new StartTag(
                    name(reader.getPrefix(), reader.getLocalName(), reader.getNamespaceURI()),
                    attributes(),
                    declarations());
        }
        return tag;
    }

    @Override
    public String emptyArrayName() {
        return orEmpty(reader.getPIData()).strip();
    }

    @Override
    public boolean passedCdata() {
        return passedCdata;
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

    /** Passes one event, and gives its stop if it is one. */
    private @Nullable Stop step(boolean keepsText) {
        int event;
        try {
            event = reader.next();
        } catch (XMLStreamException e) {
            throw malformed(e);
        }
        switch (event) {
            case XMLStreamConstants.START_ELEMENT -> {
                enter();
                return Stop.START;
            }
            case XMLStreamConstants.END_ELEMENT -> {
                namespaces -= namespaces == 0 ? 0 : reader.getNamespaceCount();
                return Stop.END;
            }
            case XMLStreamConstants.END_DOCUMENT -> {
                return Stop.END_OF_DOCUMENT;
            }
            case XMLStreamConstants.PROCESSING_INSTRUCTION -> {
                if (++namesPassed > NameBudget.HARMLESS) {
                    budget().add(reader.getPITarget());
                }
                return Names.EMPTY_ARRAY.equals(reader.getPITarget()) ? Stop.EMPTY_ARRAY : null;
            }
            default -> {
                if (keepsText && event != XMLStreamConstants.COMMENT) {
                    passedCdata |= event == XMLStreamConstants.CDATA;
                    pieces.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
                }
                return null;
            }
        }
    }

    private void enter() {
        int declared = reader.getNamespaceCount();
        namespaces += declared;
        if (namespaces > MAX_NAMESPACES) {
            throw new BadMessageException(
                    Kind.LIMIT, "at most " + MAX_NAMESPACES + " namespaces in scope", Integer.toString(namespaces));
        }
        namesPassed += 1 + declared + reader.getAttributeCount();
        if (namesPassed > NameBudget.HARMLESS) {
            budget().add(tag().name().localPart());
            tag().attributes()
                    .forEach(attribute -> budget().add(attribute.name().localPart()));
            tag().declarations().forEach(declaration -> budget().add(declaration.prefix()));
        }
    }

    private NameBudget budget() {
        if (budget == null) {
            budget = new NameBudget();
        }
        return budget;
    }

    private List<StartTag.Attribute> attributes() {
        List<StartTag.Attribute> attributes = new ArrayList<>(reader.getAttributeCount());
        for (int index = 0; index < reader.getAttributeCount(); index++) {
            StartTag.Name name = name(
                    reader.getAttributePrefix(index),
                    reader.getAttributeLocalName(index),
                    reader.getAttributeNamespace(index));
            attributes.add(new StartTag.Attribute(name, reader.getAttributeValue(index)));
        }
        return attributes;
    }

    private List<StartTag.Declaration> declarations() {
        List<StartTag.Declaration> declarations = new ArrayList<>(reader.getNamespaceCount());
        for (int index = 0; index < reader.getNamespaceCount(); index++) {
            declarations.add(new StartTag.Declaration(
                    orEmpty(reader.getNamespacePrefix(index)), orEmpty(reader.getNamespaceURI(index))));
        }
        return declarations;
    }

    private static StartTag.Name name(@Nullable String prefix, String localPart, @Nullable String namespace) {
        return new StartTag.Name(orEmpty(prefix), localPart, orEmpty(namespace));
    }

    private static String orEmpty(@Nullable String text) {
        return Objects.requireNonNullElse(text, "");
    }

    private static BadMessageException malformed(XMLStreamException e) {
        String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
        // Woodstox has no exception types of its own for these two.
        if (reason.startsWith("Attribute limit")) {
            return new BadMessageException(Kind.LIMIT, "at most " + MAX_ATTRIBUTES + " attributes in a tag", "more");
        }
        String brief = reason.length() > MAX_REASON ? reason.substring(0, MAX_REASON) + "..." : reason;
        Location place = e.getLocation();
        BadMessageException bad = place == null
                ? Tags.malformed("a fault: " + brief)
                : Tags.malformed(place.getLineNumber(), place.getColumnNumber(), brief);
        return reason.startsWith("Undeclared general entity")
                ? bad.withHint("no DTD is ever read, so write the character itself or its number, such as &#160;")
                : bad;
    }
}
