package dev.polytopic.xml.internal.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.token.internal.read.UndeclaredJson;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.xml.internal.XmlScope;
import dev.polytopic.xml.internal.XmlSyntax;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Finds what is undeclared in each value that an element or an attribute gives. Those may be several if it holds JSON,
 * whose undeclared members are rescued as if they had been elements. Each task has its own.
 */
final class UndeclaredValues {
    private final Type type;
    private final XmlScope scope;
    private final boolean repeats;
    private final UndeclaredData inMarkup;
    private final JsonText json;
    private final Map<Boolean, UndeclaredJson> inJson = new HashMap<>();

    /** The type is that of one value. */
    UndeclaredValues(Type type, XmlScope scope, boolean repeats) {
        this.type = type;
        this.scope = scope;
        this.repeats = repeats;
        inMarkup = UndeclaredData.of(type, scope);
        json = new JsonText(type, scope, repeats);
    }

    /** For a field or a map's value, whose element repeats if that is an array. */
    static UndeclaredValues ofMember(Type type, XmlScope scope) {
        return type instanceof Type.ArrayOf array
                ? new UndeclaredValues(array.element(), scope, true)
                : new UndeclaredValues(type, scope, false);
    }

    List<ObjectNode> in(List<ElementTree> elements) {
        return elements.stream().flatMap(element -> in(element).stream()).toList();
    }

    List<ObjectNode> in(ElementTree element) {
        String text = String.join("", element.texts());
        if (!element.children().isEmpty() || !json.takes(text)) {
            return List.of(inMarkup.in(element));
        }
        List<ObjectNode> left = inJson(text, text.trim().startsWith("["));
        ObjectNode own = inMarkup.in(new ElementTree(element.tag(), List.of(), List.of(), element.emptyArrays()));
        if (left.isEmpty() && !own.isEmpty()) {
            throw new BadMessageException(Kind.VALUE, "a value to rescue the attributes with", "an empty list");
        }
        own.fieldNames().forEachRemaining(name -> ElementJson.add(name, own.get(name), left.get(0)));
        return left;
    }

    /** The attribute's field must be a struct, an array or a map. */
    List<ObjectNode> inAttribute(String text) {
        return inJson(text, repeats);
    }

    private List<ObjectNode> inJson(String text, boolean isList) {
        UndeclaredJson finder = inJson.computeIfAbsent(
                isList,
                first -> new UndeclaredJson(isList ? new Type.ArrayOf(type, true) : type, JsonText.optionsOf(scope)));
        UndeclaredJson.Left left;
        try {
            left = finder.in(Slice.of(Utf8.encode(text)));
        } catch (BadMessageException inUnselectedField) {
            // Any other would have failed the row already. What is undeclared cannot be told apart, so keep it all.
            ObjectNode whole = ElementJson.JSON.objectNode();
            return List.of(
                    type instanceof Type.Container ? whole.put(scope.options().valueTag(), text) : whole);
        }
        String members = left.json();
        if (members == null) {
            return Stream.generate(ElementJson.JSON::objectNode)
                    .limit(left.values())
                    .toList();
        }
        Object tree = JsonTree.parse(members);
        List<?> values = isList && tree instanceof List<?> list ? list : List.of(tree);
        return values.stream().map(value -> (ObjectNode) asElement(value)).toList();
    }

    /** As {@link ElementJson} has it: scalars are strings, and a list that has no name of its own has items. */
    private static JsonNode asElement(Object tree) {
        if (tree instanceof List) {
            return asElement(Map.of(XmlSyntax.ITEM, tree));
        }
        if (!(tree instanceof Map<?, ?> members)) {
            return tree.equals(JsonTree.NULL)
                    ? ElementJson.JSON.nullNode()
                    : ElementJson.JSON.textNode(tree.toString());
        }
        ObjectNode element = ElementJson.JSON.objectNode();
        members.forEach((name, value) -> {
            if (value instanceof List<?> list) {
                element.putArray(name.toString())
                        .addAll(list.stream().map(UndeclaredValues::asElement).toList());
            } else {
                element.set(name.toString(), asElement(value));
            }
        });
        return element;
    }
}
