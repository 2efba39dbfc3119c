package dev.polytopic.input;

import dev.polytopic.type.Type;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one topic takes from one field of its rows. The model and its schemas build the tree; {@link #complete} adds
 * what only the input can tell; after that it does not change.
 */
final class WantedShape implements Serializable {
    private static final long serialVersionUID = 1;
    private static final Type.Struct HEADER = Type.Struct.of(
            Type.Field.optional("key", Type.Simple.STRING), Type.Field.optional("value", Type.Simple.STRING));

    private final LinkedHashMap<String, WantedShape> fields = new LinkedHashMap<>();
    private @Nullable WantedShape key;
    private @Nullable WantedShape element;
    private Kind kind = Kind.TEXT;
    private Type scalar = Type.Simple.STRING;
    private boolean required;
    private boolean whole;
    private boolean starred;
    private boolean schemaless;
    private boolean adopted;
    private boolean ignored;
    private boolean converted;

    /** How a value is taken. */
    enum Kind {
        /** As its text, for the writer to convert. */
        TEXT,
        /** As text too, but a JSON number is respelled so that no locale applies to it. */
        LOCAL_NUMBER,
        /** As JSON text in which a string keeps its quotes, for a VARIANT. */
        JSON_TEXT,
        /** As the JSON scalar that it is, where no schema gives a type. */
        SCALAR,
        STRUCT,
        ARRAY,
        MAP,
        /** An object, or an array of keys and values. */
        HEADERS
    }

    /** The field of this exact name. It is added if need be, which makes this a struct. */
    WantedShape field(String name) {
        kind = Kind.STRUCT;
        return fields.computeIfAbsent(name, absent -> new WantedShape());
    }

    /** The shape at a path, with names matched as the writer does. It is added if need be. */
    WantedShape at(List<String> path) {
        WantedShape shape = this;
        for (String name : path) {
            shape = shape.field(NameMatcher.matching(name, shape.fields.keySet()).stream()
                    .findFirst()
                    .orElse(name));
        }
        return shape;
    }

    /** As {@link #at}, for a column that some row must have. */
    WantedShape require(List<String> path) {
        IntStream.rangeClosed(1, path.size()).forEach(depth -> at(path.subList(0, depth)).required = true);
        return at(path);
    }

    /** Takes the shape of a schema's type. */
    void expect(Type type, Kind numbers) {
        converted |= type != Type.Simple.STRING;
        if (type instanceof Type.Struct struct) {
            takeWhole();
            for (Type.Field wanted : struct.fields()) {
                WantedShape shape = field(wanted.name());
                shape.required |= !wanted.nullable();
                shape.expect(wanted.type(), numbers);
            }
        } else if (type instanceof Type.ArrayOf array) {
            kind = Kind.ARRAY;
            element().expect(array.element(), numbers);
        } else if (type instanceof Type.MapOf map) {
            kind = Kind.MAP;
            key().expect(map.key(), numbers);
            element().expect(map.value(), numbers);
        } else if (kind == Kind.TEXT && type.kind().isNumber()) {
            kind = numbers;
        } else if (kind == Kind.TEXT && type == Type.Simple.VARIANT) {
            kind = Kind.JSON_TEXT;
        }
    }

    void expectHeaders() {
        element().expect(HEADER, Kind.TEXT);
        kind = Kind.HEADERS;
    }

    /** Takes the shape of whatever the input holds here. */
    void expectAnything() {
        schemaless = true;
    }

    /** Makes this a struct whose fields are a value's, as {@code order.*} does. */
    void star() {
        takeWhole();
        starred = true;
    }

    /** Makes this a struct, though it may have no fields. */
    void expectStruct() {
        kind = Kind.STRUCT;
    }

    /** Gives the fields without a schema the shape that the input has there. */
    void complete(ObservedShape seen, InputSurvey survey) {
        if (schemaless && kind != Kind.HEADERS) {
            infer(seen, survey);
        }
        fields.forEach((name, field) -> field.complete(seen.member(name), survey));
        if (element != null) {
            element.complete(seen.elements(), survey);
        }
    }

    /**
     * Leaves out the columns that no row has, so that the writer reports them. What the rows have instead is put in,
     * for its advice on spelling.
     */
    void dropAbsent(ObservedShape seen, Predicate<WantedShape> mayBeAbsent) {
        if (fields.entrySet().removeIf(field -> seen.lacks(field.getKey()) && !mayBeAbsent.test(field.getValue()))) {
            seen.names().forEach(name -> at(List.of(name)));
        }
        fields.forEach((name, field) -> field.dropAbsent(seen.member(name), mayBeAbsent));
        if (kind == Kind.ARRAY) {
            element().dropAbsent(seen.elements(), mayBeAbsent);
        }
    }

    Type type() {
        return switch (kind) {
            case TEXT, LOCAL_NUMBER, JSON_TEXT, SCALAR -> scalar;
            case STRUCT ->
                new Type.Struct(fields.entrySet().stream()
                        .filter(field -> !field.getValue().ignored)
                        .map(field -> Type.Field.optional(
                                field.getKey(), field.getValue().type()))
                        .toList());
            case ARRAY, HEADERS -> new Type.ArrayOf(element().type(), true);
            case MAP -> new Type.MapOf(key().type(), element().type(), true);
        };
    }

    /** Makes this a field that is known, but not written. */
    void ignore() {
        ignored = true;
    }

    boolean isIgnored() {
        return ignored;
    }

    Kind kind() {
        return kind;
    }

    Map<String, WantedShape> fields() {
        return fields;
    }

    WantedShape key() {
        key = key == null ? new WantedShape() : key;
        return key;
    }

    WantedShape element() {
        element = element == null ? new WantedShape() : element;
        return element;
    }

    /** Whether the model needs it in some row, even of JSON. */
    boolean isRequired() {
        return required;
    }

    /** Whether all of this struct is written, so that a name without a shape would be lost. */
    boolean isWhole() {
        return whole;
    }

    /** Whether a schema wants it as something other than text. */
    boolean isConverted() {
        return converted;
    }

    boolean isStarred() {
        return starred;
    }

    boolean isSchemaless() {
        return schemaless;
    }

    /** Whether it is here only because the input has it. */
    boolean isAdopted() {
        return adopted;
    }

    private void takeWhole() {
        kind = Kind.STRUCT;
        whole = true;
    }

    private void infer(ObservedShape seen, InputSurvey survey) {
        if (kind == Kind.STRUCT || seen.form() == ObservedShape.JsonKind.OBJECT) {
            takeWhole();
            adoptFields(seen, survey);
        } else if (seen.form() == ObservedShape.JsonKind.ARRAY) {
            kind = Kind.ARRAY;
            element().expectAnything();
        } else {
            kind = Kind.SCALAR;
            scalar = switch (seen.form()) {
                case BOOLEAN -> Type.Simple.BOOLEAN;
                case NUMBER -> seen.numberType();
                default -> Type.Simple.STRING;
            };
        }
    }

    /** The input's names, in its order and spelling. The letter case of CSV headers makes no other column. */
    private void adoptFields(ObservedShape seen, InputSurvey survey) {
        Map<String, WantedShape> named = new LinkedHashMap<>(fields);
        fields.clear();
        for (String name : seen.names()) {
            if (survey.hasJson() || NameMatcher.matching(name, fields.keySet()).isEmpty()) {
                Optional<WantedShape> known = NameMatcher.matching(name, named.keySet()).stream()
                        .filter(match -> match.equals(name) || !seen.names().contains(match))
                        .findFirst()
                        .map(named::remove);
                known.ifPresentOrElse(shape -> fields.put(name, shape), () -> field(name).adopted = true);
            }
        }
        fields.putAll(named);
        fields.values().forEach(WantedShape::expectAnything);
    }
}
