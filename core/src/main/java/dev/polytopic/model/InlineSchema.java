package dev.polytopic.model;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/** Turns an Avro schema that a model file spells out as mappings and lists into its JSON text. */
final class InlineSchema {
    private static final int MAX_DEPTH = 200;
    private static final Set<String> KEYS_OF_TYPES = Set.of("type", "items", "values");

    /** A bare null is Avro's type "null" where a type is expected, and JSON's null elsewhere. */
    private enum Role {
        TYPE,
        DEFAULT,
        OTHER
    }

    private final JsonGenerator json;
    private final Function<ScalarNode, String> withVariables;

    private InlineSchema(JsonGenerator json, Function<ScalarNode, String> withVariables) {
        this.json = json;
        this.withVariables = withVariables;
    }

    static String toJson(Node schema, Function<ScalarNode, String> withVariables) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
            new InlineSchema(json, withVariables).write(schema, Role.TYPE, 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private void write(Node node, Role role, int depth) throws IOException {
        if (depth > MAX_DEPTH) {
            throw new ValidationException("the schema contains itself, or is nested more than " + MAX_DEPTH
                    + " deep; refer to a named type by its name");
        }
        if (node instanceof MappingNode mapping) {
            json.writeStartObject();
            Set<String> keys = new HashSet<>();
            for (NodeTuple entry : mapping.getValue()) {
                if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                    throw new ValidationException("the schema has a key that is a list or a mapping");
                }
                if (!keys.add(key.getValue())) {
                    throw new ValidationException("the schema has the duplicate key " + key.getValue());
                }
                json.writeFieldName(key.getValue());
                write(entry.getValueNode(), roleOf(key.getValue(), role), depth + 1);
            }
            json.writeEndObject();
        } else if (node instanceof SequenceNode sequence) {
            json.writeStartArray();
            for (Node item : sequence.getValue()) {
                write(item, role, depth + 1);
            }
            json.writeEndArray();
        } else {
            writeScalar((ScalarNode) node, role);
        }
    }

    private static Role roleOf(String key, Role parent) {
        if (parent == Role.DEFAULT || key.equals("default")) {
            return Role.DEFAULT;
        }
        return KEYS_OF_TYPES.contains(key) ? Role.TYPE : Role.OTHER;
    }

    private void writeScalar(ScalarNode scalar, Role role) throws IOException {
        Tag tag = scalar.getTag();
        if (tag.equals(Tag.NULL)) {
            json.writeRawValue(role == Role.TYPE ? "\"null\"" : "null");
        } else if (tag.equals(Tag.BOOL)) {
            json.writeBoolean(Boolean.parseBoolean(scalar.getValue()));
        } else if (tag.equals(Tag.INT) || tag.equals(Tag.FLOAT)) {
            json.writeNumber(number(scalar.getValue()));
        } else {
            json.writeString(withVariables.apply(scalar));
        }
    }

    private static String number(String text) {
        try {
            BigDecimal number = new BigDecimal(text);
            return number.signum() == 0 && text.startsWith("-") ? "-" + number : number.toString();
        } catch (NumberFormatException e) {
            throw new ValidationException("JSON has no number " + text + "; write it in decimal digits, or quote it");
        }
    }
}
