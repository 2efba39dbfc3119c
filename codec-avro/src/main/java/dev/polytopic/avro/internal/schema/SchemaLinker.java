package dev.polytopic.avro.internal.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.polytopic.schema.internal.Locations;
import dev.polytopic.validation.ValidationException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Makes one schema of types that are spread over files, by putting each definition where its name is first used. */
public final class SchemaLinker {
    private static final Set<String> PRIMITIVES =
            Set.of("null", "boolean", "int", "long", "float", "double", "bytes", "string");
    private static final int MAX_NESTING = 256;

    private final List<URI> locations;
    private final SchemaFiles files;
    private final Map<String, JsonNode> defined = new HashMap<>();
    private int nesting;

    private SchemaLinker(JsonNode schema, List<URI> locations) {
        this.locations = locations;
        this.files = new SchemaFiles(schema.deepCopy(), locations);
    }

    /**
     * The schema's JSON with all that it names, found in these files and folders. Text that is not JSON is left alone.
     */
    public static String link(String json, List<URI> locations) {
        return SchemaJson.read(json)
                .map(tree -> new SchemaLinker(tree, locations).link(tree, "").toString())
                .orElse(json);
    }

    private JsonNode link(JsonNode node, String namespace) {
        if (node.isTextual()) {
            return PRIMITIVES.contains(node.asText()) ? node : resolve(node, namespace);
        }
        if (++nesting > MAX_NESTING) {
            throw new ValidationException("bad Avro schema: its types nest too deeply");
        }
        Optional<String> name = SchemaJson.definedName(node, namespace);
        boolean repeated = name.isPresent() && !define(name.get(), SchemaFiles.standalone(node.deepCopy(), name.get()));
        if (!repeated) {
            SchemaJson.replaceParts(node, namespace, this::link);
        }
        nesting--;
        return repeated ? TextNode.valueOf(name.orElseThrow()) : node;
    }

    /** Whether this is the first definition of the name. Each file may have its own copy of a type. */
    private boolean define(String name, JsonNode definition) {
        JsonNode earlier = defined.putIfAbsent(name, definition);
        if (earlier != null && !earlier.equals(definition)) {
            throw new ValidationException("bad Avro schema: " + name + " is defined twice, and differently");
        }
        return earlier == null;
    }

    /** As in the library, a short name means a type of the namespace around it, or else one that has none. */
    private JsonNode resolve(JsonNode reference, String namespace) {
        String fullName = SchemaJson.fullName(reference.asText(), namespace);
        for (String name : List.of(fullName, reference.asText())) {
            if (defined.containsKey(name)) {
                return reference;
            }
            Optional<ObjectNode> definition = files.find(name);
            if (definition.isPresent()) {
                return link(definition.get(), namespace);
            }
        }
        String searched = locations.stream().map(Locations::describe).collect(Collectors.joining(" or "));
        throw new ValidationException("bad Avro schema: the type " + fullName + " is not defined"
                + (locations.isEmpty() ? "" : ", nor in an .avsc file of " + searched)
                + "; check its name, or set importPath to where its file is");
    }
}
