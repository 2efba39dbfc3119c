package dev.polytopic.xml.internal.write;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.ValueReader;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlSyntax;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;

/** Writes the JSON that an element was read as, in a rescued column or a field without an exact type, as XML again. */
record JsonElementWriter(XmlOptions options) implements ElementWriter {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS, DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    /** The members of a JSON object. */
    static Map<String, JsonNode> parse(String json) {
        try {
            if (MAPPER.readTree(json) instanceof ObjectNode object) {
                return membersOf(object);
            }
        } catch (JsonProcessingException | NumberFormatException malformed) {
            throw new BadMessageException(Kind.VALUE, "well-formed JSON", BadMessageException.quote(json));
        }
        throw new BadMessageException(Kind.VALUE, "a JSON object", BadMessageException.quote(json));
    }

    static Map<String, JsonNode> membersOf(JsonNode object) {
        Map<String, JsonNode> members = new LinkedHashMap<>();
        object.fieldNames().forEachRemaining(name -> members.put(name, object.get(name)));
        return members;
    }

    @Override
    public void write(ValueReader in, int position, XmlOutput.Tag tag, XmlOutput out) {
        writeElement(tag, parse(in.readString(position)), out);
    }

    /** Writes the members that are attributes into the open tag, and takes them out of the map. */
    void takeAttributes(Map<String, JsonNode> members, XmlOutput out) {
        String prefix = options.attributePrefix();
        for (String key : List.copyOf(members.keySet())) {
            JsonNode value = requireNonNull(members.get(key));
            String name = key.startsWith(prefix) ? key.substring(prefix.length()) : "";
            if (!isAttribute(name) || key.equals(options.valueTag()) || !value.isValueNode() || value.isNull()) {
                continue;
            }
            int colon = name.indexOf(':');
            String namespace = colon < 0 ? XMLConstants.XML_NS_PREFIX : name.substring(0, colon);
            if (!XmlSyntax.isReservedPrefix(namespace)
                    && !out.hasAttribute(XmlSyntax.qualified(XmlSyntax.XMLNS, namespace))) {
                throw unfit("the namespace of this prefix before it", "none").inField(key);
            }
            if (out.hasAttribute(name)) {
                throw unfit("each attribute once", "one that the schema has too")
                        .inField(key);
            }
            out.countKey(name);
            out.attribute(XmlOutput.attributeStart(name), textOf(value));
            members.remove(key);
        }
    }

    /** Writes members as children and own text. */
    void writeContent(Map<String, JsonNode> members, XmlOutput out) {
        members.forEach((key, value) -> {
            try {
                if (key.equals(options.valueTag()) && value.isValueNode() && !value.isNull()) {
                    out.ownText(textOf(value));
                } else {
                    writeChildren(key, value, out);
                }
            } catch (BadMessageException bad) {
                throw bad.inField(key);
            }
        });
    }

    private void writeChildren(String name, JsonNode value, XmlOutput out) {
        if (!XmlSyntax.isPlain(name)) {
            throw unfit("an XML name without a prefix", BadMessageException.quote(name));
        }
        out.countKey(name);
        XmlOutput.Tag tag = new XmlOutput.Tag(name);
        if (value.isArray() && value.isEmpty()) {
            out.emptyArray(tag);
        }
        for (JsonNode child : value.isArray() ? value : List.of(value)) {
            if (child.isNull()) {
                out.nil(tag);
            } else if (child.isValueNode()) {
                out.open(tag);
                out.startContent();
                out.text(textOf(child));
                out.close(tag);
            } else {
                writeElement(
                        tag, child.isArray() ? new HashMap<>(Map.of(XmlSyntax.ITEM, child)) : membersOf(child), out);
            }
        }
    }

    private void writeElement(XmlOutput.Tag tag, Map<String, JsonNode> members, XmlOutput out) {
        out.open(tag);
        takeAttributes(members, out);
        out.startContent();
        writeContent(members, out);
        out.close(tag);
    }

    /** Without an attribute prefix, only a name that no element can have is known for an attribute's. */
    private boolean isAttribute(String name) {
        int colon = name.indexOf(':');
        return XmlSyntax.isPlain(XmlSyntax.localPart(name))
                && (colon < 0
                        ? !options.attributePrefix().isEmpty() || name.equals(XmlSyntax.XMLNS)
                        : XmlSyntax.isPlain(name.substring(0, colon)));
    }

    private static Slice textOf(JsonNode scalar) {
        return Slice.of(Utf8.encode(scalar.asText()));
    }

    private static BadMessageException unfit(String expected, String found) {
        return new BadMessageException(Kind.VALUE, expected, found);
    }
}
