package dev.polytopic.xml.internal.read;

import com.ctc.wstx.stax.WstxInputFactory;
import dev.polytopic.codec.internal.Limits;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlOptions;
import org.jspecify.annotations.Nullable;

/** Steps from tag to tag of one document, gathers the text between them, and enforces {@code maxDepth}. */
public final class DocumentCursor implements AutoCloseable {
    private final TagSource tags;
    private final TextStack text;
    private final int maxDepth;
    private int depth;
    private int skipped;
    private int entered;

    private DocumentCursor(TagSource tags, TextStack text, int maxDepth) {
        this.tags = tags;
        this.text = text;
        this.maxDepth = maxDepth;
    }

    /** Opens documents. Each task has its own, whose documents share its buffers and its tables of names. */
    public static final class Factory {
        private final NameCache names = new NameCache();
        private final WstxInputFactory woodstox;
        private final TextStack text = new TextStack();
        private final OutputBuffer decoded = new OutputBuffer();
        private final DocumentDecoder decoder;
        private final int maxDepth;

        public Factory(XmlOptions options) {
            woodstox = GuardedStaxReader.newFactory(options.records());
            woodstox.getConfig().doSupportNamespaces(!options.allowsUndeclaredPrefixes());
            decoder = new DocumentDecoder(options);
            maxDepth = options.maxDepth();
        }

        /** A cursor before the root element, by way of the scanner if the document is plain. */
        DocumentCursor open(byte[] message) {
            Slice utf8 = decoder.toUtf8(message);
            TagSource plain = PlainScanner.scan(utf8, names, decoded);
            return over(plain != null ? plain : new JacksonTags(woodstox, utf8));
        }

        /** As {@link #open}, by way of Jackson whatever the document. */
        public DocumentCursor openWithJackson(byte[] message) {
            return over(new JacksonTags(woodstox, decoder.toUtf8(message)));
        }

        private DocumentCursor over(TagSource tags) {
            text.truncate(0);
            return new DocumentCursor(tags, text, maxDepth);
        }
    }

    /** Where {@link #advance} puts text. */
    public TextStack text() {
        return text;
    }

    /** The start tag that the cursor stands on. */
    public StartTag tag() {
        return tags.tag();
    }

    /** The name in the {@link XmlEvent#EMPTY_ARRAY} instruction that the cursor stands on. */
    public String emptyArrayName() {
        return tags.emptyArrayName();
    }

    /** Whether the last {@link #advance} passed a CDATA section, whose blanks are never indentation. */
    public boolean passedCdata() {
        return tags.passedCdata();
    }

    /** Moves to the next event within the root, and pushes the text before it. */
    public XmlEvent advance() {
        XmlEvent event = next(text);
        entered += event == XmlEvent.START ? 1 : 0;
        return event;
    }

    /** As {@link TagSource#takeLeaf}. */
    @Nullable
    Slice takeLeaf() {
        Slice content = tags.takeLeaf();
        depth -= content == null ? 0 : 1;
        return content;
    }

    /** Moves to the next start tag at any depth, or else through the end of the document. */
    boolean nextElement() {
        XmlEvent event = next(null);
        while (event != XmlEvent.START && event != XmlEvent.END_OF_DOCUMENT) {
            event = next(null);
        }
        return event == XmlEvent.START;
    }

    /** As {@link #leaveElement}, for an element that no field takes. */
    void skipElement() {
        skipped++;
        leaveElement();
    }

    /** Moves from a start tag to its end tag. */
    void leaveElement() {
        int outside = depth - 1;
        while (depth > outside) {
            next(null);
        }
    }

    /** Whether readers have met child elements, and have skipped every one. */
    boolean skippedAllChildren() {
        return skipped > 0 && skipped == entered;
    }

    /** If the element at the cursor is nil, moves to its end and writes null to a position. */
    boolean readsNil(ValueWriter out, int position) {
        if (!tag().isNil()) {
            return false;
        }
        skipNil();
        out.writeNull(position);
        return true;
    }

    /** Moves to the end of an element that is nil. */
    void skipNil() {
        int start = text.size();
        if (advance() != XmlEvent.END || !text.isBlank(start)) {
            throw new BadMessageException(Kind.VALUE, "an empty element, since it has xsi:nil", "content");
        }
        text.truncate(start);
    }

    @Override
    public void close() {
        tags.close();
    }

    private XmlEvent next(@Nullable TextStack keeper) {
        XmlEvent event = tags.next(keeper);
        if (event == XmlEvent.END) {
            depth--;
        } else if (event == XmlEvent.START && ++depth > maxDepth) {
            throw Limits.tooDeep(maxDepth);
        }
        return event;
    }
}
