package dev.polytopic.xml.internal.write;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlShape;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts a row's rescued data back while its declared fields are written: each element gains the attributes, children and
 * text that were rescued from it. Not thread-safe.
 */
final class RescuingOutput extends XmlOutput {
    private final JsonElementWriter json;
    /** For each element that is open, innermost first, what is still to be put into it. */
    private final Deque<Rescued> open = new ArrayDeque<>();

    private @Nullable Map<String, JsonNode> row;

    /** {@code taken} counts the elements of each name that have been written. */
    private record Rescued(Map<String, JsonNode> members, Map<String, Integer> taken) {}

    RescuingOutput(XmlOptions options) {
        super(options);
        json = new JsonElementWriter(options);
    }

    /** The writer of rows whose rescued column is the one after the type's own fields. */
    ElementWriter rowWriter(Type.Struct type, XmlShape shape) {
        ElementWriter declared = new StructWriter(type, shape.top());
        int column = type.fields().size();
        return (in, position, tag, out) -> {
            ValueReader struct = in.child(position);
            try {
                row = struct.isNull(column) ? null : JsonElementWriter.parse(struct.readString(column));
            } catch (BadMessageException bad) {
                throw bad.inField(requireNonNull(shape.rescuedColumn()));
            }
            declared.write(in, position, tag, out);
        };
    }

    @Override
    void startDocument() {
        super.startDocument();
        open.clear();
        row = null;
    }

    @Override
    void open(Tag tag) {
        super.open(tag);
        open.push(new Rescued(row != null ? row : take(tag.name()), new HashMap<>()));
        row = null;
    }

    @Override
    void startContent() {
        json.takeAttributes(open.element().members, this);
        super.startContent();
    }

    @Override
    void close(Tag tag) {
        Map<String, JsonNode> rest = new LinkedHashMap<>(open.element().members);
        open.element().taken.forEach((name, count) -> {
            if (rest.get(name) instanceof ArrayNode array && array.size() > count) {
                throw new BadMessageException(
                                Kind.VALUE,
                                "rescued data for at most " + count + " elements",
                                "some for " + array.size())
                        .inField(name);
            }
            rest.remove(name);
        });
        open.element().members.clear();
        json.writeContent(rest, this);
        open.pop();
        super.close(tag);
    }

    @Override
    void closeEmpty() {
        json.takeAttributes(open.element().members, this);
        if (!open.pop().members.isEmpty()) {
            throw new BadMessageException(Kind.VALUE, "a value that the rescued data can go into", "null");
        }
        super.closeEmpty();
    }

    /** What was rescued from the next child of this name. */
    private Map<String, JsonNode> take(String name) {
        JsonNode rescued = open.isEmpty() ? null : open.element().members.get(name);
        if (rescued != null) {
            int index = open.element().taken.merge(name, 1, Integer::sum) - 1;
            rescued = rescued.isArray() ? rescued.get(index) : index == 0 ? rescued : null;
        }
        if (rescued != null && !rescued.isObject()) {
            throw new BadMessageException(Kind.VALUE, "one value", "a second in the rescued data");
        }
        return rescued == null ? new HashMap<>() : JsonElementWriter.membersOf(rescued);
    }
}
