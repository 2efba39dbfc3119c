package dev.polytopic.xml.internal;

import com.ctc.wstx.stax.WstxInputFactory;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import org.jspecify.annotations.Nullable;

/** Steps from tag to tag of one document, gathers the text between them, and enforces {@code maxDepth}. */
final class Cursor implements AutoCloseable {
    private final Tags tags;
    private final TextStack text;
    private final int maxDepth;
    private int depth;

    private Cursor(Tags tags, TextStack text, int maxDepth) {
        this.tags = tags;
        this.text = text;
        this.maxDepth = maxDepth;
    }

    /** Opens documents. It belongs to one task, whose documents share its buffers and its tables of names. */
    static final class Factory {
        private final PlainNames names = new PlainNames();
        private final WstxInputFactory woodstox = WoodstoxTags.newFactory();
        private final TextStack text = new TextStack();
        private final DocumentText decoder;
        private final int maxDepth;

        Factory(XmlOptions options) {
            decoder = new DocumentText(options);
            maxDepth = options.maxDepth();
        }

        /** A cursor before the root element. */
        Cursor open(byte[] message) {
            text.truncate(0);
            Slice utf8 = decoder.toUtf8(message);
            Tags plain = PlainScanner.scan(utf8, names);
            return new Cursor(plain != null ? plain : new WoodstoxTags(woodstox, utf8), text, maxDepth);
        }
    }

    /** Where {@link #advance} puts text. */
    TextStack text() {
        return text;
    }

    /** The start tag that the cursor stands on. */
    StartTag tag() {
        return tags.tag();
    }

    /** The name in the {@link Stop#EMPTY_ARRAY} instruction that the cursor stands on. */
    String emptyArrayName() {
        return tags.emptyArrayName();
    }

    /** Whether the last {@link #advance} passed a CDATA section, whose blanks are never indentation. */
    boolean passedCdata() {
        return tags.passedCdata();
    }

    /** Moves to the next stop within the root, and pushes the text before it. */
    Stop advance() {
        return next(text);
    }

    /** Moves to the next start tag at any depth, or else through the end of the document. */
    boolean nextElement() {
        Stop stop = next(null);
        while (stop != Stop.START && stop != Stop.END_OF_DOCUMENT) {
            stop = next(null);
        }
        return stop == Stop.START;
    }

    /** Moves from a start tag to its end tag. */
    void skipElement() {
        int outside = depth - 1;
        while (depth > outside) {
            next(null);
        }
    }

    /** Moves to the end of an element that is nil. */
    void skipNil() {
        int start = text.size();
        if (advance() != Stop.END || !text.isBlank(start)) {
            throw new BadMessageException(Kind.VALUE, "an empty element, since it has xsi:nil", "content");
        }
        text.truncate(start);
    }

    @Override
    public void close() {
        tags.close();
    }

    private Stop next(@Nullable TextStack keeper) {
        Stop stop = tags.next(keeper);
        if (stop == Stop.END) {
            depth--;
        } else if (stop == Stop.START && ++depth > maxDepth) {
            throw tooDeep(maxDepth);
        }
        return stop;
    }

    static BadMessageException tooDeep(int maxDepth) {
        return new BadMessageException(Kind.LIMIT, "elements nested at most " + maxDepth + " deep", "deeper ones")
                .withHint("raise maxDepth");
    }
}
