package dev.polytopic.internal.framing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.polytopic.codec.Headers;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.Slice;
import dev.polytopic.value.Utf8;
import dev.polytopic.value.internal.ZeroBytes;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An event, as Kafka's binding of CloudEvents has it in either mode.
 *
 * @param attributes gives each attribute's UTF-8 text, by the name of its header in binary mode
 * @param data null if it has none
 * @param form how the message holds the data
 */
record CloudEvent(Headers attributes, @Nullable Slice data, Form form) {
    static final String CONTENT_TYPE = "content-type";
    static final String SPEC_VERSION = "ce_specversion";
    static final String STRUCTURED_JSON = "application/cloudevents+json";

    private static final String STRUCTURED = "application/cloudevents";
    private static final String EXPECTED =
            "a CloudEvent (the header ce_specversion, or a JSON object with specversion)";
    private static final Pattern JSON_TYPE = Pattern.compile("(?is)\\s*[^/;]+/([^;]*\\+)?json\\s*(;.*)?");

    // The format's own limits hold for the message and its data.
    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    /** The data is the whole message, or stands in a wrapper as base64, as a string's content or as a JSON value. */
    enum Form {
        MESSAGE,
        BASE64,
        TEXT,
        JSON
    }

    boolean isStructured() {
        return form != Form.MESSAGE;
    }

    /** Whether the data stood in a wrapper as a JSON value. */
    boolean isInline() {
        return form == Form.JSON && data != null;
    }

    /** Whether the data is in the wrapper's UTF-8, whatever its own declaration or the option encoding says. */
    boolean isUtf8() {
        return form == Form.TEXT || form == Form.JSON;
    }

    /** The header that has an attribute in binary mode. */
    static String headerOf(String attribute) {
        return attribute.equals("datacontenttype") ? CONTENT_TYPE : "ce_" + attribute;
    }

    /** Whether a message is worth reading as an event. */
    static boolean isPossible(byte[] message, Headers headers) {
        return headers.last(SPEC_VERSION) != null
                || (startsLikeObject(message) && new String(message, ISO_8859_1).contains("\"specversion\""));
    }

    /** The content type tells the mode. A wrapper is also known without it, since many producers and columns have no headers. */
    static CloudEvent of(byte[] message, Headers headers) {
        byte[] header = headers.last(CONTENT_TYPE);
        String type = header == null ? "" : new String(header, UTF_8).strip().toLowerCase(Locale.ROOT);
        if (!type.startsWith(STRUCTURED) && headers.last(SPEC_VERSION) != null) {
            return new CloudEvent(headers, Slice.of(message), Form.MESSAGE);
        }
        if (type.startsWith(STRUCTURED) && !type.startsWith(STRUCTURED_JSON)) {
            throw new BadMessageException(
                    Kind.FRAMING, "an event in binary mode, or as " + STRUCTURED_JSON, BadMessageException.quote(type));
        }
        if (!startsLikeObject(message)) {
            throw Prefixes.broken(EXPECTED, message, 0);
        }
        try (JsonParser in =
                JSON.createParser(message, 0, ZeroBytes.trim(Slice.of(message)).length())) {
            return unwrap(message, in);
        } catch (IOException e) {
            String reason = e instanceof JsonProcessingException syntax ? syntax.getOriginalMessage() : e.getMessage();
            throw new BadMessageException(Kind.MALFORMED, "a CloudEvent in JSON", String.valueOf(reason));
        }
    }

    /** Checked first, since Jackson takes a zero byte to mean UTF-16, and then reports no byte offsets. */
    private static boolean startsLikeObject(byte[] message) {
        int at = 0;
        while (at < message.length && Character.isWhitespace(message[at])) {
            at++;
        }
        return at + 1 < message.length && message[at] == '{' && message[at + 1] != 0;
    }

    private static CloudEvent unwrap(byte[] message, JsonParser in) throws IOException {
        Map<String, byte[]> members = new HashMap<>();
        Slice json = null;
        in.nextToken();
        while (in.nextToken() == JsonToken.FIELD_NAME) {
            String name = in.currentName();
            JsonToken token = in.nextToken();
            if (token == JsonToken.VALUE_NULL) {
                continue;
            }
            int start = (int) in.currentTokenLocation().getByteOffset();
            byte[] text = token == JsonToken.VALUE_STRING ? Utf8.encode(in.getText()) : null;
            in.skipChildren();
            Slice raw = new Slice(message, start, (int) in.currentLocation().getByteOffset() - start);
            boolean isData = name.equals("data");
            if (members.containsKey(headerOf(name)) || (isData && json != null)) {
                throw new BadMessageException(
                        Kind.FRAMING, "each member of an event once", BadMessageException.quote(name) + " twice");
            }
            if (text != null || !isData) {
                members.put(headerOf(name), text == null ? raw.toArray() : text);
            }
            json = isData ? raw : json;
        }
        if (!members.containsKey(SPEC_VERSION)) {
            throw new BadMessageException(Kind.FRAMING, EXPECTED, "a JSON object without it")
                    .withHint("if the topic's messages are plain, set framing to none");
        }
        if (in.nextToken() != null) {
            throw new BadMessageException(Kind.MALFORMED, "the end of the event", "more JSON");
        }
        return withData(members, json);
    }

    private static CloudEvent withData(Map<String, byte[]> members, @Nullable Slice json) {
        byte[] text = members.get(headerOf("data"));
        byte[] base64 = members.get(headerOf("data_base64"));
        if (base64 != null && json != null) {
            throw new BadMessageException(Kind.FRAMING, "data or data_base64", "both");
        }
        // Version 0.3 has base64 in data itself.
        if (text != null && textOf(members, "datacontentencoding", "").equalsIgnoreCase("base64")) {
            base64 = text;
        }
        if (base64 != null) {
            return new CloudEvent(members::get, Slice.of(decoded(base64)), Form.BASE64);
        }
        boolean isText = text != null
                && !JSON_TYPE
                        .matcher(textOf(members, "datacontenttype", "application/json"))
                        .matches();
        return text != null && isText
                ? new CloudEvent(members::get, Slice.of(text), Form.TEXT)
                : new CloudEvent(members::get, json, Form.JSON);
    }

    private static String textOf(Map<String, byte[]> members, String attribute, String usual) {
        byte[] text = members.get(headerOf(attribute));
        return text == null ? usual : new String(text, UTF_8);
    }

    private static byte[] decoded(byte[] base64) {
        try {
            return Base64.getDecoder().decode(base64);
        } catch (IllegalArgumentException notBase64) {
            throw new BadMessageException(Kind.FRAMING, "the event's data in base64", "other text");
        }
    }
}
