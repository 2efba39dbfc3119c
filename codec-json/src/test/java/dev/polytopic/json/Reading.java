package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.value.BadMessageException;
import java.util.List;

/** Reads messages through one parser, and gives each value as printed JSON, or else the error. */
final class Reading {
    private final Messages messages;
    private final Messages printer;

    Reading(Format format) {
        this(Messages.of(format));
    }

    Reading(Messages messages) {
        this.messages = messages;
        printer = Messages.of(Json.format(SchemaSource.of(messages.parsedType())));
    }

    /** A format with options such as {@code a=1 b=2}, or with none for null. */
    static Format format(String schema, String options) {
        Format format = Json.format(schema);
        for (String option : options == null ? List.<String>of() : List.of(options.split(" +"))) {
            format = format.withOption(option.split("=")[0], option.split("=")[1]);
        }
        return format;
    }

    String of(String json) {
        return of(json.getBytes(UTF_8));
    }

    String of(byte[] message) {
        Object value;
        try {
            value = messages.parse(message);
        } catch (BadMessageException bad) {
            return bad.kind() + " " + bad.getMessage();
        }
        return value == null ? "null" : new String(printer.serialize(value), UTF_8);
    }
}
