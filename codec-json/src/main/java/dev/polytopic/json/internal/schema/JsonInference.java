package dev.polytopic.json.internal.schema;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.codec.Records;
import dev.polytopic.json.internal.JsonOptions;
import dev.polytopic.json.internal.read.ConnectWrapper;
import dev.polytopic.json.internal.read.JsonCursor;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.token.internal.read.RecordLists;
import dev.polytopic.token.internal.schema.SampleType;
import dev.polytopic.token.internal.schema.TypeInference;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.Slice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Proposes a type that reads sample messages without losing a value. */
public final class JsonInference {
    private static final Pattern MONGODB =
            Pattern.compile("\\{\\s*\"\\$(?:oid|date|binary|number(?:Long|Int|Double|Decimal))\"\\s*:");

    private final JsonOptions options;
    private final JsonCursor in;
    private final TypeInference inference;

    public JsonInference(JsonOptions options) {
        this.options = options;
        in = new JsonCursor(options);
        inference = new TypeInference(in, options.tokens());
    }

    /** The options to try on an unknown topic: only those under which no value can be misread. */
    public static List<Map<String, String>> dialectsOf(List<byte[]> samples) {
        boolean extended = samples.stream()
                .anyMatch(sample ->
                        MONGODB.matcher(new String(sample, ISO_8859_1)).find());
        Map<String, String> strict = extended ? Map.of(TokenOptions.EXTENDED_JSON.name(), "true") : Map.of();
        Map<String, String> lenient = new HashMap<>(strict);
        lenient.put(JsonOptions.ALLOW_UNQUOTED_CONTROL_CHARS.name(), "true");
        return List.of(strict, lenient);
    }

    public Type infer(List<byte[]> samples, Records records) {
        List<Slice> texts = samples.stream()
                .map(options::textOf)
                .flatMap(text -> records == Records.ONE ? Stream.of(text) : split(text).stream())
                .map(this::unquoted)
                .toList();
        Type type = SampleType.common(texts.stream().map(this::unwrapped), options.tokens());
        // A type with a payload field is not unwrapped, so it has to describe the wrapper too.
        return ConnectWrapper.appliesTo(type)
                ? type
                : SampleType.common(texts.stream().map(this::whole), options.tokens());
    }

    private List<Slice> split(Slice text) {
        List<Slice> records = new ArrayList<>();
        for (Slice rest = text; in.openFirst(rest); rest = in.rest()) {
            if (RecordLists.isAtObjects(in)) {
                while (in.next() != JsonToken.END_ARRAY) {
                    records.add(in.rawValue());
                }
            } else {
                records.add(in.rawValue());
            }
        }
        return records;
    }

    /** The object or array that a record's string holds, if the record was encoded twice. */
    private Slice unquoted(Slice text) {
        in.open(text);
        if (in.token() != JsonToken.VALUE_STRING) {
            return text;
        }
        Slice content = Slice.of(in.text().toArray());
        in.finish();
        try {
            in.open(content);
            boolean isContainer = in.token().isStructStart();
            in.skipValue();
            in.finish();
            return isContainer ? content : text;
        } catch (BadMessageException otherText) {
            return text;
        }
    }

    private SampleType unwrapped(Slice text) {
        ConnectWrapper wrapper = ConnectWrapper.of(text, in).orElse(null);
        if (wrapper == null) {
            return whole(text);
        }
        return wrapper.schema().type().isEmpty() ? whole(wrapper.payload()) : TypeInference.declared(wrapper.schema());
    }

    private SampleType whole(Slice text) {
        in.open(text);
        SampleType type = inference.value();
        in.finish();
        return type;
    }
}
