package dev.polytopic.protobuf.internal.write;

import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.UnknownFieldSet;
import dev.polytopic.codec.Records;
import dev.polytopic.codec.internal.NameMatching;
import dev.polytopic.protobuf.internal.schema.JsonMapping;
import dev.polytopic.protobuf.internal.schema.SchemaToType;
import dev.polytopic.protobuf.internal.schema.TypedSchema;
import dev.polytopic.token.internal.JacksonCursor;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.token.internal.TokenCursor;
import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import dev.polytopic.value.OutputBuffer;
import dev.polytopic.value.Slice;
import dev.polytopic.value.internal.JavaValueReader;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a message in protobuf's JSON mapping into its binary encoding, so that one set of readers serves both. The
 * library's own parser can skip an unknown field only by also dropping an unknown constant. Each task has its own.
 */
public final class JsonToBinary {
    private static final Pattern DURATION = Pattern.compile("-?\\d{1,12}(?:\\.\\d{1,9})?s");
    private static final Pattern CAPITAL = Pattern.compile("[A-Z]");

    private final JsonMapping mapping;
    private final NameMatching matching;
    private final JsonScalars scalars;
    private final Map<Descriptor, Map<String, FieldDescriptor>> fieldsByName = new HashMap<>();
    private final Map<TypedSchema, ProtobufSerializer> jsonWriters = new HashMap<>();

    public JsonToBinary(JsonMapping mapping, NameMatching matching) {
        this.matching = matching;
        this.mapping = mapping;
        scalars = new JsonScalars(mapping);
    }

    /** Encodes the message whose first token the cursor is at, and leaves the cursor at its last. */
    public byte[] encode(TokenCursor in) {
        if (in.token() == JsonToken.START_ARRAY && in.depth() == 1 && !JsonMapping.hasOwnForm(mapping.root())) {
            throw notA(mapping.root(), in).withHint(Records.HINT);
        }
        return message(mapping.root(), in).toByteArray();
    }

    private ByteString message(Descriptor type, TokenCursor in) {
        TypedSchema known = SchemaToType.wellKnown(type).orElse(null);
        if (known instanceof TypedSchema.Json) {
            ProtobufSerializer writer =
                    jsonWriters.computeIfAbsent(known, json -> new ProtobufSerializer(json, mapping.limits()));
            return ByteString.copyFrom(writer.serialize(JavaValueReader.of(Type.Simple.STRING, copy(in).toString())));
        }
        UnknownFieldSet.Builder fields = UnknownFieldSet.newBuilder();
        if (known instanceof TypedSchema.Time time) {
            time(time, text(type, in), fields);
        } else if (known != null) {
            addValue(type.findFieldByNumber(1), in, fields);
        } else if (type.getFullName().equals(JsonMapping.ANY)) {
            any(type, in, fields);
        } else if (type.getFullName().equals(JsonMapping.FIELD_MASK)) {
            Stream.of(text(type, in).split(",", -1))
                    .filter(path -> !path.isEmpty())
                    .map(path -> CAPITAL.matcher(path)
                            .replaceAll(letter -> "_" + letter.group().toLowerCase(Locale.ROOT)))
                    .forEach(path -> fields.mergeLengthDelimitedField(1, ByteString.copyFromUtf8(path)));
        } else {
            members(type, in, fields);
        }
        return fields.build().toByteString();
    }

    private void members(Descriptor type, TokenCursor in, UnknownFieldSet.Builder fields) {
        if (in.token() != JsonToken.START_OBJECT) {
            throw notA(type, in);
        }
        Map<String, FieldDescriptor> byName = fieldsByName.computeIfAbsent(type, JsonToBinary::byName);
        Set<GenericDescriptor> seen = new HashSet<>();
        while (in.next() != JsonToken.END_OBJECT) {
            FieldDescriptor field = fieldOf(in.name(), byName, type);
            in.next();
            if (field == null) {
                in.skipValue();
            } else if (in.token() != JsonToken.VALUE_NULL || (holdsNull(field) && !field.isRepeated())) {
                mapping.within(field.getName(), () -> {
                    requireFirst(field, seen);
                    addField(field, in, fields);
                });
            }
        }
    }

    private @Nullable FieldDescriptor fieldOf(String name, Map<String, FieldDescriptor> byName, Descriptor type) {
        FieldDescriptor exact = byName.get(name);
        return exact == null && matching == NameMatching.LOOSE
                ? NameMatching.findLoosely(name, type.getFields(), FieldDescriptor::getName)
                : exact;
    }

    /** A field has its name in JSON, and also the one that it is declared with. */
    private static Map<String, FieldDescriptor> byName(Descriptor type) {
        Map<String, FieldDescriptor> byName = new HashMap<>();
        type.getFields().forEach(field -> byName.put(field.getName(), field));
        type.getFields().forEach(field -> byName.put(field.getJsonName(), field));
        return byName;
    }

    private static void requireFirst(FieldDescriptor field, Set<GenericDescriptor> seen) {
        if (!seen.add(field)) {
            throw TokenCursor.givenTwice();
        }
        OneofDescriptor oneof = field.getRealContainingOneof();
        if (oneof != null && !seen.add(oneof)) {
            throw new BadMessageException(Kind.VALUE, "at most one member of the oneof " + oneof.getName(), "a second");
        }
    }

    private static boolean holdsNull(FieldDescriptor field) {
        return switch (field.getJavaType()) {
            case ENUM -> field.getEnumType().getFullName().equals(JsonMapping.NULL_VALUE);
            case MESSAGE -> field.getMessageType().getFullName().equals("google.protobuf.Value");
            default -> false;
        };
    }

    private void addField(FieldDescriptor field, TokenCursor in, UnknownFieldSet.Builder fields) {
        if (!field.isRepeated()) {
            addValue(field, in, fields);
            return;
        }
        if (in.token() != (field.isMapField() ? JsonToken.START_OBJECT : JsonToken.START_ARRAY)) {
            throw new BadMessageException(Kind.VALUE, field.isMapField() ? "an object" : "an array", in.describe());
        }
        Set<ByteString> keys = new HashSet<>();
        for (int index = 0; !in.next().isStructEnd(); index++) {
            String key = field.isMapField() ? in.name() : null;
            try {
                if (key == null) {
                    addValue(field, in, fields);
                } else {
                    fields.mergeLengthDelimitedField(field.getNumber(), entry(field.getMessageType(), keys, in));
                }
            } catch (BadMessageException bad) {
                throw key == null ? bad.atIndex(index) : bad.atKey(key);
            }
        }
    }

    private ByteString entry(Descriptor type, Set<ByteString> keys, TokenCursor in) {
        UnknownFieldSet.Builder entry = UnknownFieldSet.newBuilder();
        addValue(type.getFields().get(Type.MapOf.KEY), in, entry);
        if (!keys.add(entry.build().toByteString())) {
            throw new BadMessageException(Kind.VALUE, "each key once", "this one twice");
        }
        in.next();
        addValue(type.getFields().get(Type.MapOf.VALUE), in, entry);
        return entry.build().toByteString();
    }

    private void addValue(FieldDescriptor field, TokenCursor in, UnknownFieldSet.Builder fields) {
        UnknownFieldSet.Field.Builder value = UnknownFieldSet.Field.newBuilder();
        if (field.getType() == FieldDescriptor.Type.GROUP) {
            UnknownFieldSet.Builder group = UnknownFieldSet.newBuilder();
            members(field.getMessageType(), in, group);
            value.addGroup(group.build());
        } else if (field.getType() == FieldDescriptor.Type.MESSAGE) {
            value.addLengthDelimited(message(field.getMessageType(), in));
        } else if (in.token() == JsonToken.VALUE_NULL && holdsNull(field)) {
            value.addVarint(0);
        } else {
            scalars.add(field, in, value);
        }
        fields.mergeField(field.getNumber(), value.build());
    }

    /** The member that names the type may come last, so the object is read twice. */
    private void any(Descriptor any, TokenCursor in, UnknownFieldSet.Builder fields) {
        if (in.token() != JsonToken.START_OBJECT) {
            throw notA(any, in);
        }
        JacksonCursor object = new JacksonCursor(Math.min(mapping.limits().maxDepth(), JsonTree.MAX_DEPTH));
        int around = in.depth() - 1;
        Slice json = copy(in);
        if (json.length() == "{}".length()) {
            return;
        }
        object.open(json, around);
        String url = text(any, member(JsonMapping.TYPE_MEMBER, object));
        Descriptor type = mapping.messageAt(url);
        object.rewind();
        fields.mergeLengthDelimitedField(1, ByteString.copyFromUtf8(url));
        mapping.within(
                type.getName(),
                () -> fields.mergeLengthDelimitedField(
                        2, message(type, JsonMapping.hasOwnForm(type) ? member("value", object) : object)));
    }

    /** Moves from the start of an Any's object to the value of one member. */
    private static TokenCursor member(String name, TokenCursor in) {
        while (in.next() != JsonToken.END_OBJECT) {
            boolean isWanted = in.name().equals(name);
            in.next();
            if (isWanted) {
                return in;
            }
            in.skipValue();
        }
        throw new BadMessageException(Kind.MISSING, "the member " + name + " of an Any", "none");
    }

    private static void time(TypedSchema.Time time, String text, UnknownFieldSet.Builder fields) {
        long seconds;
        int nanos;
        if (time == TypedSchema.Time.TIMESTAMP) {
            Instant instant = instant(text);
            seconds = instant.getEpochSecond();
            nanos = instant.getNano();
        } else if (DURATION.matcher(text).matches()) {
            BigDecimal amount = new BigDecimal(text.substring(0, text.length() - 1));
            seconds = amount.longValue();
            nanos = amount.remainder(BigDecimal.ONE).movePointRight(9).intValueExact();
        } else {
            throw new BadMessageException(Kind.VALUE, "a Duration such as 1.5s", BadMessageException.quote(text));
        }
        fields.mergeField(
                1, UnknownFieldSet.Field.newBuilder().addVarint(seconds).build());
        fields.mergeField(2, UnknownFieldSet.Field.newBuilder().addVarint(nanos).build());
    }

    private static Instant instant(String text) {
        try {
            return OffsetDateTime.parse(text).toInstant();
        } catch (DateTimeException e) {
            throw new BadMessageException(
                    Kind.VALUE, "a Timestamp such as 2026-03-04T10:15:30Z", BadMessageException.quote(text));
        }
    }

    private static String text(Descriptor type, TokenCursor in) {
        if (in.token() != JsonToken.VALUE_STRING) {
            throw notA(type, in);
        }
        return in.text().toString();
    }

    private static Slice copy(TokenCursor in) {
        OutputBuffer json = new OutputBuffer();
        in.copyValue(json);
        return json.slice();
    }

    private static BadMessageException notA(Descriptor type, TokenCursor in) {
        return new BadMessageException(Kind.VALUE, "the message " + type.getFullName(), in.describe());
    }
}
