package dev.polytopic.registry;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** The JSON of the REST calls. A field that is null counts as absent. Immutable. */
final class JsonObject {
    private static final JsonFactory JSON = new JsonFactory();

    private final Map<String, Object> fields = new HashMap<>();

    private JsonObject(JsonParser in) throws IOException {
        while (in.nextToken() == JsonToken.FIELD_NAME) {
            String name = in.currentName();
            in.nextToken();
            readValue(in).ifPresent(value -> fields.put(name, value));
        }
    }

    /** Empty if the bytes are no JSON object. */
    static Optional<JsonObject> parse(byte[] bytes) {
        try (JsonParser in = JSON.createParser(bytes)) {
            return in.nextToken() == JsonToken.START_OBJECT ? Optional.of(new JsonObject(in)) : Optional.empty();
        } catch (IOException notJson) {
            return Optional.empty();
        }
    }

    /** The body that sends a schema, given the versions of its references. */
    static String request(RegistrySchema schema, List<Integer> versions) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = JSON.createGenerator(text)) {
            out.writeStartObject();
            out.writeStringField("schema", schema.text());
            if (!schema.type().equals("AVRO")) {
                out.writeStringField("schemaType", schema.type());
            }
            out.writeArrayFieldStart("references");
            for (int i = 0; i < versions.size(); i++) {
                out.writeStartObject();
                out.writeStringField("name", schema.references().get(i).name());
                out.writeStringField("subject", schema.references().get(i).subject());
                out.writeNumberField("version", versions.get(i));
                out.writeEndObject();
            }
            out.writeEndArray();
            out.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    boolean has(String name) {
        return fields.containsKey(name);
    }

    Optional<String> optionalText(String name) {
        return field(name, String.class);
    }

    Optional<Integer> optionalInteger(String name) {
        return field(name, Integer.class);
    }

    String text(String name) {
        return optionalText(name).orElseThrow(() -> missing(name));
    }

    int integer(String name) {
        return optionalInteger(name).orElseThrow(() -> missing(name));
    }

    boolean flag(String name) {
        return field(name, Boolean.class).orElseThrow(() -> missing(name));
    }

    Optional<UUID> guid(String name) {
        return optionalText(name)
                .filter(text -> text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}"))
                .map(UUID::fromString);
    }

    List<String> texts(String name) {
        return elements(name, String.class);
    }

    List<JsonObject> objects(String name) {
        return elements(name, JsonObject.class);
    }

    private <T> Optional<T> field(String name, Class<T> type) {
        return Optional.ofNullable(fields.get(name)).filter(type::isInstance).map(type::cast);
    }

    private <T> List<T> elements(String name, Class<T> type) {
        return fields.get(name) instanceof List<?> list
                ? list.stream().filter(type::isInstance).map(type::cast).toList()
                : List.of();
    }

    private static Optional<Object> readValue(JsonParser in) throws IOException {
        return switch (in.currentToken()) {
            case START_OBJECT -> Optional.of(new JsonObject(in));
            case START_ARRAY -> {
                List<Object> elements = new ArrayList<>();
                while (in.nextToken() != JsonToken.END_ARRAY) {
                    readValue(in).ifPresent(elements::add);
                }
                yield Optional.of(elements);
            }
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> Optional.of(in.getNumberValue());
            case VALUE_TRUE, VALUE_FALSE -> Optional.of(in.getBooleanValue());
            case VALUE_STRING -> Optional.of(in.getText());
            default -> Optional.empty();
        };
    }

    private static RegistryException missing(String name) {
        return new RegistryException(
                "the answer lacks the field " + name + ", so it is not a schema registry's; check the URL");
    }
}
