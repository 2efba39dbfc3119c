package dev.polytopic.input;

import dev.polytopic.codec.Side;
import dev.polytopic.codec.internal.OptionPaths;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.internal.convert.ColumnPath;
import dev.polytopic.model.TopicModel;
import dev.polytopic.text.TextRules;
import dev.polytopic.type.Type;
import dev.polytopic.validation.internal.Problems;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Works out which fields of a row one topic takes, and as what types, by the writer's own rules for columns. What is
 * wrong with the model is left for the writer to report.
 */
final class TopicShape {
    private static final Type.Struct PROBE = Type.Struct.of(Type.Field.optional("polytopic_probe", Type.Simple.STRING));
    private static final Set<String> KAFKA_COLUMNS =
            Set.of("key", "value", "headers", "topic", "partition", "offset", "timestamp", "timestamptype");

    private final TopicModel topic;
    private final Optional<Type> valueType;
    private final Optional<Type> keyType;
    private final WantedShape.Kind numbers;

    TopicShape(TopicModel topic, InputOptions options) {
        this.topic = topic;
        valueType = typeOf(topic.value(), Side.VALUE);
        keyType = topic.key().map(format -> typeOf(format, Side.KEY)).orElse(Optional.of(Type.Simple.STRING));
        boolean hasLocale = Stream.of(
                        options.forWriter(),
                        topic.value().options(),
                        topic.key().map(Format::options).orElse(Map.of()))
                .flatMap(given -> given.keySet().stream())
                .anyMatch(name ->
                        OptionPaths.beneath(name, TextRules.LOCALE.name()).isPresent());
        numbers = hasLocale ? WantedShape.Kind.LOCAL_NUMBER : WantedShape.Kind.TEXT;
    }

    /** Whether a schema is taken from the columns. */
    boolean needsRows() {
        return valueType.isEmpty() || keyType.isEmpty();
    }

    /** The shapes for rows like those seen. {@code routing} is the path of the routing column, or empty. */
    WantedShape rootFor(ObservedShape seen, List<String> routing) {
        WantedShape root = new WantedShape();
        root.expectStruct();
        boolean kafkaShaped = isKafkaShaped(seen, routing);
        List<ColumnPath> listed =
                topic.valueFieldsNames().stream().map(ColumnPath::parse).toList();
        if (kafkaShaped) {
            expect(root.require(List.of("value")), valueType);
            seen.names().stream().filter(name -> !isAt(name, routing)).forEach(name -> root.at(List.of(name)));
        } else if (valueType.orElse(null) instanceof Type.Struct struct) {
            feedFields(root, struct, listed, seen);
        } else if (valueType.isEmpty() && listed.isEmpty()) {
            root.expectAnything();
        }
        if (!(valueType.orElse(null) instanceof Type.Struct)) {
            listed.forEach(path -> feedWithoutFields(root, path));
        }
        Optional<String> key = topic.keyFieldName().or(() -> topic.key().map(format -> "key"));
        key.map(TopicShape::names).ifPresent(path -> feedKey(root.require(path), seen.at(path)));
        topic.headersFieldName()
                .or(() -> Optional.of("headers").filter(name -> kafkaShaped && !seen.lacks(name)))
                .ifPresent(path -> root.require(names(path)).expectHeaders());
        topic.partitionFieldName().ifPresent(path -> root.require(names(path)));
        if (!kafkaShaped && listed.isEmpty() && !(valueType.orElse(PROBE) instanceof Type.Struct)) {
            feedFromRest(root, seen, routing);
        }
        return root;
    }

    private void feedFields(WantedShape root, Type.Struct struct, List<ColumnPath> listed, ObservedShape seen) {
        List<Type.Field> unfed = new ArrayList<>(struct.fields());
        List<List<String>> stars = new ArrayList<>();
        for (ColumnPath path : listed) {
            if (path.star()) {
                stars.add(path.names());
                root.require(path.names()).star();
                continue;
            }
            List<Integer> positions = struct.positionsOf(path.writtenName());
            Type.Field field = positions.isEmpty() ? PROBE.field(0) : struct.field(positions.get(0));
            unfed.remove(field);
            feed(root, path.names(), field);
        }
        if (listed.isEmpty()) {
            stars.add(List.of());
        }
        for (Type.Field field : stars.isEmpty() ? List.<Type.Field>of() : unfed) {
            List<String> path = new ArrayList<>(stars.stream()
                    .filter(star -> !NameMatcher.matching(
                                    field.name(), seen.at(star).names())
                            .isEmpty())
                    .findFirst()
                    .orElse(stars.get(0)));
            path.add(field.name());
            feed(root, path, field);
        }
    }

    private void feed(WantedShape root, List<String> path, Type.Field field) {
        // By its exact name, since a schema may have two fields that differ only in letter case.
        root.at(path.subList(0, path.size() - 1))
                .field(path.get(path.size() - 1))
                .expect(field.type(), numbers);
        if (!field.nullable()) {
            root.require(path);
        }
    }

    private void feedWithoutFields(WantedShape root, ColumnPath path) {
        WantedShape shape = root.require(path.names());
        if (path.star()) {
            shape.star();
            shape.expectAnything();
        } else {
            expect(shape, valueType);
        }
    }

    /** A format of one value takes whatever column has no other use. */
    private void feedFromRest(WantedShape root, ObservedShape seen, List<String> routing) {
        List<String> rest = seen.names().stream()
                .filter(name -> !isAt(name, routing)
                        && NameMatcher.matching(name, root.fields().keySet()).isEmpty())
                .toList();
        (rest.isEmpty() ? List.of("value") : rest).forEach(name -> expect(root.require(List.of(name)), valueType));
    }

    /** A single column may fill a key that is a struct of one field. */
    private void feedKey(WantedShape shape, ObservedShape seen) {
        if (keyType.orElse(null) instanceof Type.Struct struct
                && struct.fields().size() == 1
                && seen.form() != ObservedShape.JsonKind.OBJECT
                && seen.form() != ObservedShape.JsonKind.NULL) {
            shape.expect(struct.field(0).type(), numbers);
        } else {
            expect(shape, keyType);
        }
    }

    private void expect(WantedShape shape, Optional<Type> type) {
        type.ifPresentOrElse(known -> shape.expect(known, numbers), shape::expectAnything);
    }

    private boolean isKafkaShaped(ObservedShape seen, List<String> routing) {
        boolean takesMessage = valueType
                .map(type -> !(type instanceof Type.Struct struct)
                        || struct.positionsOf("value").isEmpty())
                .orElse(seen.member("value").form() == ObservedShape.JsonKind.OBJECT);
        return topic.valueFieldsNames().isEmpty()
                && takesMessage
                && !NameMatcher.matching("value", seen.names()).isEmpty()
                && seen.names().stream()
                        .allMatch(name -> KAFKA_COLUMNS.contains(ModelColumns.normal(name)) || isAt(name, routing));
    }

    /** The type that a format writes, unless it takes that from the columns. */
    private Optional<Type> typeOf(Format format, Side side) {
        BindingPurpose purpose = BindingPurpose.SERIALIZING.on(topic.name(), side);
        return new Problems()
                .attempt(() -> BoundFormat.of(format, format.schema().isPresent() ? purpose : purpose.from(PROBE))
                        .type())
                .filter(type ->
                        !(type instanceof Type.Struct struct && struct.names().equals(PROBE.names())));
    }

    private static boolean isAt(String name, List<String> path) {
        return !path.isEmpty() && ModelColumns.normal(name).equals(ModelColumns.normal(path.get(0)));
    }

    private static List<String> names(String path) {
        return ColumnPath.parse(path).names();
    }
}
