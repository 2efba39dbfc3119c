package dev.polytopic.token.internal.schema;

import com.fasterxml.jackson.core.JsonToken;
import dev.polytopic.codec.internal.BinaryFormat;
import dev.polytopic.text.TextRules;
import dev.polytopic.token.internal.ExtendedJson;
import dev.polytopic.token.internal.TokenCursor;
import dev.polytopic.token.internal.TokenOptions;
import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Simple;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.internal.ConnectType;
import dev.polytopic.value.internal.JavaValueWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds what a sample value, or the Connect schema around it, says of the type. */
public final class TypeInference {
    /** Whatever lies deeper is proposed as its JSON text. */
    static final int MAX_NESTING = 50;

    private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
    private static final Pattern TIMESTAMP = Pattern.compile(
            DATE.pattern() + "[T ]\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,6}0{0,3})?)?(Z|[+-]\\d\\d:\\d\\d)?");

    private final TokenCursor in;
    private final TokenOptions options;

    public TypeInference(TokenCursor in, TokenOptions options) {
        this.in = in;
        this.options = options;
    }

    /** Reads the value whose first token the cursor is at. */
    public SampleType value() {
        return value(options.rules());
    }

    private SampleType value(TextRules rules) {
        if (in.depth() > MAX_NESTING) {
            in.skipValue();
            return SampleType.text();
        }
        return switch (in.token()) {
            case START_OBJECT -> object(rules);
            case START_ARRAY -> options.structsAsArrays() && in.depth() == 1 ? fieldsInOrder(rules) : array(rules);
            case VALUE_NULL -> new SampleType.Nothing();
            case VALUE_TRUE, VALUE_FALSE -> new SampleType.Fixed(Simple.BOOLEAN);
            case VALUE_STRING -> string(in.text().toString(), rules);
            case VALUE_EMBEDDED_OBJECT -> new SampleType.Fixed(in.embeddedType());
            default -> SampleType.Numbers.of(in.text().toString());
        };
    }

    private SampleType object(TextRules rules) {
        Map<String, SampleType> members = new LinkedHashMap<>();
        while (in.next() != JsonToken.END_OBJECT) {
            if (options.extendedJson() && members.isEmpty() && ExtendedJson.isAt(in)) {
                ExtendedJson wrapped = ExtendedJson.read(in);
                return wrapped.type().kind().isNumber()
                        ? SampleType.Numbers.of(wrapped.text())
                        : new SampleType.Fixed(wrapped.type());
            }
            String name = in.name();
            try {
                in.next();
                if (members.put(name, value(rules.inField(name))) != null) {
                    throw TokenCursor.givenTwice();
                }
            } catch (BadMessageException bad) {
                throw bad.inField(name);
            }
        }
        return new SampleType.Members(members);
    }

    /** The fields have no names, so they get those of CSV's columns. */
    private SampleType fieldsInOrder(TextRules rules) {
        Map<String, SampleType> members = new LinkedHashMap<>();
        while (in.next() != JsonToken.END_ARRAY) {
            String name = "_c" + members.size();
            try {
                members.put(name, value(rules.inField(name)));
            } catch (BadMessageException bad) {
                throw bad.inField(name);
            }
        }
        return new SampleType.Members(members);
    }

    private SampleType array(TextRules rules) {
        SampleType element = new SampleType.Nothing();
        for (int index = 0; in.next() != JsonToken.END_ARRAY; index++) {
            try {
                element = element.or(value(rules));
            } catch (BadMessageException bad) {
                throw bad.atIndex(index);
            }
        }
        return new SampleType.Elements(element);
    }

    private static SampleType string(String text, TextRules rules) {
        if (rules.given(TextRules.NULL_VALUE).filter(text::equals).isPresent()) {
            return new SampleType.Nothing();
        }
        Matcher timestamp = TIMESTAMP.matcher(text);
        if (timestamp.matches()) {
            return ifItReads(timestamp.group(1) == null ? Simple.TIMESTAMP_NTZ : Simple.TIMESTAMP, text, rules);
        }
        if (text.startsWith("\\x") && rules.given(BinaryFormat.OPTION).orElse(null) == BinaryFormat.HEX) {
            return ifItReads(Simple.BINARY, text, rules);
        }
        if (text.startsWith("/Date(")) {
            return ifItReads(Simple.TIMESTAMP, text, rules);
        }
        return rules.given(TextRules.DATE_FORMAT).isPresent()
                        || DATE.matcher(text).matches()
                ? ifItReads(Simple.DATE, text, rules)
                : SampleType.text();
    }

    private static SampleType ifItReads(Type type, String text, TextRules rules) {
        try {
            Object value =
                    JavaValueWriter.collect(type, out -> rules.parser(type).parse(text, out, 0));
            return value == null ? SampleType.text() : new SampleType.Fixed(type);
        } catch (BadMessageException notOfThatType) {
            return SampleType.text();
        }
    }

    public static SampleType declared(ConnectSchema schema) {
        return declared(schema, 0);
    }

    private static SampleType declared(ConnectSchema schema, int depth) {
        Optional<ConnectType> logical = ConnectType.named(schema.name());
        if (logical.isPresent() || depth >= MAX_NESTING) {
            return logical.<SampleType>map(
                            known -> new SampleType.Fixed(known.losslessType(schema.name(), schema::parameter)))
                    .orElse(SampleType.text());
        }
        return switch (schema.type()) {
            case "struct" -> {
                Map<String, SampleType> members = new LinkedHashMap<>();
                schema.fieldNames().forEach(name -> members.put(name, declared(schema.field(name), depth + 1)));
                yield new SampleType.Members(members);
            }
            case "array" -> new SampleType.Elements(declared(schema.part("items"), depth + 1));
            case "map" ->
                new SampleType.Fixed(new Type.MapOf(
                        declared(schema.part("keys"), depth + 1).toType(),
                        declared(schema.part("values"), depth + 1).toType(),
                        true));
            case "boolean" -> new SampleType.Fixed(Simple.BOOLEAN);
            case "int8", "int16", "int32" -> new SampleType.Fixed(Simple.INT);
            case "int64" -> new SampleType.Fixed(Simple.BIGINT);
            case "float", "float32", "double", "float64" -> new SampleType.Fixed(Simple.DOUBLE);
            case "bytes" -> new SampleType.Fixed(Simple.BINARY);
            default -> SampleType.text();
        };
    }
}
