package dev.polytopic.xml.internal.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.value.ValueWriter;
import dev.polytopic.xml.internal.XmlOptions;
import dev.polytopic.xml.internal.XmlSyntax;
import javax.xml.XMLConstants;

/**
 * Reads an element as JSON, under the names that a struct's fields would have. An element of only text is a string, and
 * one that repeats an array. {@code _xmlns} is there where the namespace changes.
 */
record ElementJson(XmlOptions options) implements ElementReader {
    static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    @Override
    public void read(DocumentCursor in, ValueWriter out, int position) {
        ElementTree element = ElementTree.read(in);
        ObjectNode members = membersOf(element);
        if (element.tag().isNil() && members.isEmpty()) {
            out.writeNull(position);
        } else {
            out.writeString(position, members.toString());
        }
    }

    void addAttribute(StartTag.Attribute attribute, ObjectNode members) {
        StartTag.Name name = attribute.name();
        if (attribute.isSchemaHint()) {
            return;
        }
        if (!name.prefix().isEmpty() && !name.prefix().equals(XMLConstants.XML_NS_PREFIX)) {
            members.put(
                    options.attributePrefix() + XmlSyntax.qualified(XmlSyntax.XMLNS, name.prefix()), name.namespace());
        }
        add(options.attributePrefix() + name.qualified(), JSON.textNode(attribute.value()), members);
    }

    void addChild(ElementTree child, ElementTree parent, ObjectNode members) {
        StartTag.Name name = child.tag().name();
        ObjectNode inner = membersOf(child);
        if (!name.namespace().equals(parent.tag().name().namespace())) {
            inner.put(options.attributePrefix() + XmlSyntax.XMLNS, name.namespace());
        }
        JsonNode value = inner;
        if (inner.isEmpty()) {
            value = child.tag().isNil() ? JSON.nullNode() : JSON.textNode("");
        } else if (inner.size() == 1 && inner.has(options.valueTag())) {
            value = inner.get(options.valueTag());
        }
        add(name.localPart(), value, members);
    }

    void addText(ElementTree element, ObjectNode members) {
        if (!element.texts().isEmpty()) {
            add(options.valueTag(), JSON.textNode(String.join("", element.texts())), members);
        }
    }

    private ObjectNode membersOf(ElementTree element) {
        ObjectNode members = JSON.objectNode();
        element.tag().attributes().forEach(attribute -> addAttribute(attribute, members));
        element.emptyArrays().forEach(members::putArray);
        element.children().forEach(child -> addChild(child, element, members));
        addText(element, members);
        return members;
    }

    static void add(String name, JsonNode value, ObjectNode members) {
        JsonNode earlier = members.get(name);
        if (earlier instanceof ArrayNode array) {
            array.add(value);
        } else {
            members.set(
                    name,
                    earlier == null ? value : JSON.arrayNode().add(earlier).add(value));
        }
    }
}
