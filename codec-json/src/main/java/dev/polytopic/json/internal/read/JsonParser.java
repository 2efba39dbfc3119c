package dev.polytopic.json.internal.read;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.codec.Headers;
import dev.polytopic.codec.Parser;
import dev.polytopic.codec.RecordParser;
import dev.polytopic.json.internal.JsonOptions;
import dev.polytopic.token.internal.read.JsonInString;
import dev.polytopic.token.internal.read.RecordLists;
import dev.polytopic.token.internal.read.TypeReader;
import dev.polytopic.token.internal.schema.ConnectSchema;
import dev.polytopic.token.internal.schema.MessageSchema;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import dev.polytopic.value.ValueWriter;
import org.jspecify.annotations.Nullable;

/** Reads each message as one JSON value or as several in a row, each bare or in Kafka Connect's wrapper. */
public final class JsonParser implements Parser, RecordParser {
    private final MessageSchema schema;
    private final JsonOptions options;
    private final JsonCursor in;
    private final TypeReader reader;
    private final UsualReader usual;
    private final @Nullable ConnectUnwrapper unwrapper;
    private boolean knowsNeeds;
    private @Nullable MemberSearch search;
    private Slice rest = Slice.of(new byte[0]);
    /** Steps through an array of records, while {@link #in} reads each. */
    private @Nullable JsonCursor list;

    private boolean isInList;

    public JsonParser(MessageSchema schema, JsonOptions options) {
        this.schema = schema;
        this.options = options;
        in = new JsonCursor(options);
        reader = TypeReader.of(schema, ConnectSchema.NONE, options.tokens());
        usual = new UsualReader(reader, 0, options.tokens().maxDepth(), in);
        unwrapper = ConnectWrapper.appliesTo(schema.root().type())
                ? new ConnectUnwrapper(schema, options.tokens(), in)
                : null;
    }

    @Override
    public void parse(byte[] message, Headers headers, ValueWriter out) {
        Slice text = options.textOf(message);
        if ((unwrapper == null || !unwrapper.read(text, out)) && !readNeededPart(text, out)) {
            read(text, out);
        }
    }

    private boolean readNeededPart(Slice text, ValueWriter out) {
        if (!knowsNeeds) {
            search = MemberSearch.of(schema, options, out);
            knowsNeeds = true;
        }
        Slice part = search == null ? null : search.neededPartOf(text);
        if (part == null) {
            return false;
        }
        try {
            read(part, out);
            return true;
        } catch (BadMessageException bad) {
            // The whole message gives the error its true position.
            out.writeNull(0);
            return false;
        }
    }

    private void read(Slice text, ValueWriter out) {
        if (!usual.read(text, out)) {
            readTokens(text, out);
        }
    }

    private void readTokens(Slice text, ValueWriter out) {
        in.open(text);
        if (isAtJsonInString()) {
            in.finish();
            readWhole(text, out, 0);
        } else {
            reader.read(in, out, 0);
            in.finish();
        }
    }

    /** Reads one well-formed value, which may be Connect's wrapper, or a string that holds that. */
    private void readWhole(Slice text, ValueWriter out, int position) {
        in.open(text);
        Slice content = isAtJsonInString() ? Slice.of(in.text().toArray()) : text;
        if (unwrapper == null
                || !ConnectWrapper.isPossible(content)
                || !JsonInString.isLikely(content)
                || !unwrapper.readNew(content, out, position)) {
            in.open(text);
            reader.read(in, out, position);
        }
    }

    @Override
    public void open(byte[] message, Headers headers) {
        rest = options.textOf(message);
        isInList = false;
    }

    @Override
    public boolean parseNext(ValueWriter out, int position) {
        while (!readListed(out, position)) {
            if (!in.openFirst(rest)) {
                return false;
            }
            if (isAtPlainRecord()) {
                reader.read(in, out, position);
                rest = in.rest();
                return true;
            }
            Slice content = isAtJsonInString() ? Slice.of(in.text().toArray()) : null;
            Slice text = in.rawValue();
            rest = in.rest();
            if (!opensList(content == null ? text : content)) {
                readWhole(text, out, position);
                return true;
            }
        }
        return true;
    }

    private boolean isAtPlainRecord() {
        return in.token() == JsonToken.START_OBJECT
                ? unwrapper == null || !ConnectWrapper.isPossible(rest)
                : !isAtJsonInString() && !RecordLists.isAt(in, schema.root(), options.tokens());
    }

    private boolean opensList(Slice text) {
        if (list == null) {
            list = new JsonCursor(options);
        }
        isInList = JsonInString.isLikely(text)
                && list.openFirst(text)
                && RecordLists.isAt(list, schema.root(), options.tokens());
        return isInList;
    }

    /** Reads the next element of the array of records that is open, if there is one. */
    private boolean readListed(ValueWriter out, int position) {
        if (!isInList || list == null) {
            return false;
        }
        isInList = list.next() != JsonToken.END_ARRAY;
        if (isInList) {
            readWhole(list.rawValue(), out, position);
        } else {
            list.finish();
        }
        return isInList;
    }

    private boolean isAtJsonInString() {
        return in.token() == JsonToken.VALUE_STRING && schema.root().type() instanceof Type.Container;
    }
}
