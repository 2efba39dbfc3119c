package dev.polytopic.xml.internal.read;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.type.Type;
import dev.polytopic.xml.internal.XmlScope;
import dev.polytopic.xml.internal.XmlSyntax;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Finds what an element holds that its type does not declare, by the rules of the type's reader. Each task has its own. */
@FunctionalInterface
interface UndeclaredData {
    /** Those parts, each at its path; empty if there are none. */
    ObjectNode in(ElementTree element);

    static UndeclaredData of(Type type, XmlScope scope) {
        if (scope.layout().holdsJson()) {
            return element -> ElementJson.JSON.objectNode();
        }
        if (type instanceof Type.Struct struct) {
            return new InStruct(struct, scope);
        }
        ElementJson json = new ElementJson(scope.options());
        UndeclaredData attributes = element -> {
            ObjectNode found = ElementJson.JSON.objectNode();
            element.tag().attributes().forEach(attribute -> json.addAttribute(attribute, found));
            return found;
        };
        if (type instanceof Type.ArrayOf array) {
            UndeclaredData items = of(array.element(), scope);
            return element -> put(XmlSyntax.ITEM, element.children(), items, true, attributes.in(element));
        }
        if (type instanceof Type.MapOf map) {
            UndeclaredData values = of(elementOf(map.value()), scope);
            return element -> {
                // A map of scalars takes the attributes itself.
                ObjectNode found =
                        map.value() instanceof Type.Container ? attributes.in(element) : ElementJson.JSON.objectNode();
                element.children().stream()
                        .collect(Collectors.groupingBy(
                                child -> child.tag().name().localPart(), LinkedHashMap::new, Collectors.toList()))
                        .forEach((key, children) ->
                                put(key, children, values, map.value() instanceof Type.ArrayOf, found));
                // Such text is JSON, which may have more than the values' type declares.
                if (map.value() instanceof Type.Container
                        && !element.texts().stream().allMatch(String::isBlank)) {
                    json.addText(element, found);
                }
                return found;
            };
        }
        return attributes;
    }

    private static Type elementOf(Type field) {
        return field instanceof Type.ArrayOf array ? array.element() : field;
    }

    /** Reports what the elements of one field leave, if they leave anything. An array keeps its positions. */
    private static ObjectNode put(
            String name, List<ElementTree> elements, UndeclaredData inner, boolean repeats, ObjectNode found) {
        List<ObjectNode> left = elements.stream().map(inner::in).toList();
        if (!left.stream().allMatch(ObjectNode::isEmpty)) {
            found.set(name, repeats ? ElementJson.JSON.arrayNode().addAll(left) : left.get(0));
        }
        return found;
    }

    /** The attributes, children and text that have no field, and what the fields' own elements leave. */
    final class InStruct implements UndeclaredData {
        private final Type.Struct type;
        private final ElementJson json;
        private final FieldFinder elements;
        private final FieldFinder attributes;
        private final List<UndeclaredData> inner;
        private final boolean takesText;

        InStruct(Type.Struct type, XmlScope scope) {
            this.type = type;
            json = new ElementJson(scope.options());
            elements = new FieldFinder(type, "", scope.options());
            attributes = new FieldFinder(type, scope.options().attributePrefix(), scope.options());
            inner = type.fields().stream()
                    .map(field -> of(elementOf(field.type()), scope.inField(field.name())))
                    .toList();
            takesText = type.names().contains(scope.options().valueTag());
        }

        @Override
        public ObjectNode in(ElementTree element) {
            BitSet exact = new BitSet();
            element.tag().attributes().forEach(attribute -> noteExact(attributes, attribute.name(), exact));
            element.children().forEach(child -> noteExact(elements, child.tag().name(), exact));
            ObjectNode found = ElementJson.JSON.objectNode();
            element.tag().attributes().stream()
                    .filter(attribute -> fieldOf(attributes, attribute.name(), exact) == FieldFinder.NONE)
                    .forEach(attribute -> json.addAttribute(attribute, found));
            element.emptyArrays().stream()
                    .filter(name -> elements.findExact(name) == FieldFinder.NONE)
                    .forEach(found::putArray);
            Map<Integer, List<ElementTree>> declared = new TreeMap<>();
            for (ElementTree child : element.children()) {
                int field = fieldOf(elements, child.tag().name(), exact);
                if (field == FieldFinder.NONE) {
                    json.addChild(child, element, found);
                } else {
                    declared.computeIfAbsent(field, first -> new ArrayList<>()).add(child);
                }
            }
            declared.forEach((field, children) ->
                    put(type.field(field).name(), children, inner.get(field), repeats(field), found));
            if (!takesText && !element.texts().stream().allMatch(String::isBlank)) {
                json.addText(element, found);
            }
            return found;
        }

        private static void noteExact(FieldFinder finder, StartTag.Name name, BitSet exact) {
            int field = finder.find(name, FieldFinder.NONE);
            if (field != FieldFinder.NONE && finder.wasExact()) {
                exact.set(field);
            }
        }

        /** A name in another letter case has given way to an exact one, unless the field is an array. */
        private int fieldOf(FieldFinder finder, StartTag.Name name, BitSet exact) {
            int field = finder.find(name, FieldFinder.NONE);
            return field == FieldFinder.NONE || finder.wasExact() || repeats(field) || !exact.get(field)
                    ? field
                    : FieldFinder.NONE;
        }

        private boolean repeats(int field) {
            return type.field(field).type() instanceof Type.ArrayOf;
        }
    }
}
