package dev.polytopic.internal.framing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.polytopic.codec.Serializer;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.ValueReader;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Makes a CloudEvent of each value. Each task has its own. */
final class EventWriter implements Serializer {
    private static final List<String> REQUIRED = List.of("id", "source", "type");

    private final Settings settings;
    private final EventAttributes fields;
    private final Serializer payloads;
    private final Map<String, String> attributes = new LinkedHashMap<>();
    private final OutputBuffer out = new OutputBuffer();

    /**
     * What all events of a format share.
     *
     * @param usual the attributes of an event whose fields do not give them
     * @param isInline whether a wrapper takes the data as it is, and not in base64
     * @param makesIds whether an event without an id gets a random one
     */
    record Settings(
            Map<String, String> usual, String mediaType, boolean isStructured, boolean isInline, boolean makesIds) {
        /** In binary mode, the content type is that of the data. */
        Map<String, byte[]> commonHeaders() {
            return Map.of(
                    CloudEvent.CONTENT_TYPE, (isStructured ? CloudEvent.STRUCTURED_JSON : mediaType).getBytes(UTF_8));
        }
    }

    EventWriter(Settings settings, EventAttributes fields, Serializer payloads) {
        this.settings = settings;
        this.fields = fields;
        this.payloads = payloads;
    }

    @Override
    public byte[] serialize(ValueReader in) {
        attributes.clear();
        attributes.putAll(settings.usual());
        if (settings.makesIds()) {
            attributes.put("id", UUID.randomUUID().toString());
        }
        if (!fields.isEmpty()) {
            fields.read(in.child(0), attributes);
        }
        for (String name : REQUIRED) {
            if (attributes.getOrDefault(name, "").isEmpty()) {
                throw new BadMessageException(Kind.MISSING, "the event's " + name, "no value")
                        .inField(EventAttributes.fieldOf(name));
            }
        }
        // These describe the bytes that are written, whichever the row was read from.
        attributes.put("specversion", "1.0");
        attributes.remove("datacontenttype");
        byte[] data = payloads.serialize(in);
        return settings.isStructured() ? wrapped(data) : data;
    }

    /** The attributes of the last event, as binary mode has them. */
    Map<String, byte[]> headers() {
        Map<String, byte[]> headers = new LinkedHashMap<>();
        attributes.forEach((name, text) -> headers.put(CloudEvent.headerOf(name), text.getBytes(UTF_8)));
        return headers;
    }

    private byte[] wrapped(byte[] data) {
        attributes.put("datacontenttype", settings.mediaType());
        out.setSize(0);
        out.write('{');
        attributes.forEach((name, text) -> {
            writeText("\"" + name + "\":\"");
            out.write(JsonStringEncoder.getInstance().quoteAsUTF8(text));
            writeText("\",");
        });
        writeText(settings.isInline() ? "\"data\":" : "\"data_base64\":\"");
        out.write(settings.isInline() ? data : Base64.getEncoder().encode(data));
        writeText(settings.isInline() ? "}" : "\"}");
        return out.toArray();
    }

    private void writeText(String text) {
        out.write(text.getBytes(UTF_8));
    }
}
