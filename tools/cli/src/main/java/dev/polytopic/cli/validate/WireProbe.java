package dev.polytopic.cli.validate;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.registry.Framing;
import dev.polytopic.registry.Framings;
import dev.polytopic.registry.internal.FramingOptions;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the changes of a schema that its type does not show: another order of CSV's columns or of bare Avro's fields, or
 * another number of a protobuf field. It writes a made-up message for each field by the old format, and reads it by the
 * new. It asks no registry.
 */
final class WireProbe {
    private WireProbe() {}

    /** Says whether it could try any message. */
    static boolean check(BoundFormat old, BoundFormat next, Report report) {
        Optional<Messages> was = alone(old.format());
        Optional<Messages> becomes = alone(next.format());
        boolean hasTried = false;
        for (List<String> path :
                was.isPresent() && becomes.isPresent() ? pathsOf(old.declaredType()) : List.<List<String>>of()) {
            byte[] message;
            Object sent;
            try {
                message = was.orElseThrow().serialize(valueOf(old.declaredType(), path));
                sent = at(was.orElseThrow().parse(message), path);
            } catch (BadMessageException | ValidationException notMadeUp) {
                continue; // The type does not tell all that a value needs, such as an enum's symbols.
            }
            hasTried = true;
            try {
                if (!Objects.equals(
                        textOf(sent), textOf(at(becomes.orElseThrow().parse(message), path)))) {
                    report.in(String.join(".", path))
                            .finding(
                                    "its position or its encoding in a message changes",
                                    "The messages that the topic has would give it another value, or none");
                }
            } catch (BadMessageException bad) {
                report.finding(
                        "the new schema does not read a message of the old one: " + bad.getMessage(),
                        "The messages that the topic has would be bad");
                break;
            }
        }
        return hasTried;
    }

    /** The format without masks and a registry. Empty if that reads differently, as unnumbered fields do. */
    private static Optional<Messages> alone(Format format) {
        Optional<Framing> framing = Framings.declaredIn(format.options());
        boolean namesSchemas = framing.flatMap(Framing::registry).isPresent();
        if (format.schema().isEmpty() || (namesSchemas && !format.codec().equalsIgnoreCase("protobuf"))) {
            return Optional.empty();
        }
        Map<String, String> options = new HashMap<>(format.options());
        options.keySet()
                .removeIf(name -> name.matches("(?is)mask(Key|\\..*)?")
                        || (framing.isPresent() && name.equalsIgnoreCase(FramingOptions.FRAMING))
                        || Stream.concat(
                                        FramingOptions.OF_CONFLUENT.stream(),
                                        framing.stream().flatMap(own -> own.options().stream()))
                                .anyMatch(option -> option.name().equalsIgnoreCase(name)));
        Format alone =
                Format.of(format.codec()).withSchema(format.schema().get()).withOptions(options);
        return Optional.of(Messages.of(
                format.pathsRelativeTo().map(alone::withPathsRelativeTo).orElse(alone)));
    }

    /** The names that lead to each scalar. */
    private static List<List<String>> pathsOf(Type type) {
        if (type instanceof Type.Struct struct) {
            List<List<String>> paths = new ArrayList<>();
            for (Type.Field field : struct.fields()) {
                pathsOf(field.type())
                        .forEach(rest -> paths.add(Stream.concat(Stream.of(field.name()), rest.stream())
                                .toList()));
            }
            return paths;
        }
        return type instanceof Type.ArrayOf array ? pathsOf(array.element()) : List.of(List.of());
    }

    /** A value with a distinctive scalar at a path, and null wherever else that is allowed. The path may be null. */
    private static Object valueOf(Type type, @Nullable List<String> path) {
        if (type instanceof Type.Struct struct) {
            Map<String, Object> fields = new HashMap<>();
            for (Type.Field field : struct.fields()) {
                if (path != null && !path.isEmpty() && path.get(0).equals(field.name())) {
                    fields.put(field.name(), valueOf(field.type(), path.subList(1, path.size())));
                } else if (!field.nullable()) {
                    fields.put(field.name(), valueOf(field.type(), null));
                }
            }
            return fields;
        }
        if (type instanceof Type.ArrayOf array) {
            return path == null ? List.of() : List.of(valueOf(array.element(), path));
        }
        if (type instanceof Type.MapOf map) {
            return path == null ? Map.of() : Map.of(valueOf(map.key(), path), valueOf(map.value(), path));
        }
        return scalarOf(type, path == null ? 0 : 1);
    }

    private static Object scalarOf(Type type, int number) {
        return switch (type.kind()) {
            case BOOLEAN -> Boolean.valueOf(number > 0);
            case TINYINT -> Byte.valueOf((byte) number);
            case SMALLINT -> Short.valueOf((short) number);
            case INT -> Integer.valueOf(number);
            case BIGINT -> Long.valueOf(number);
            case FLOAT -> Float.valueOf(number);
            case DOUBLE -> Double.valueOf(number);
            case DECIMAL -> BigDecimal.valueOf(number, ((Type.Decimal) type).scale());
            case BINARY -> ByteBuffer.wrap(String.valueOf(number).getBytes(UTF_8));
            case DATE -> LocalDate.ofEpochDay(number);
            case TIMESTAMP -> Instant.ofEpochSecond(number);
            case TIMESTAMP_NTZ -> LocalDate.ofEpochDay(number).atStartOfDay();
            case INTERVAL -> Duration.ofSeconds(number);
            default -> String.valueOf(number);
        };
    }

    private static @Nullable Object at(@Nullable Object value, List<String> path) {
        if (value instanceof List<?> elements) {
            return elements.isEmpty() ? null : at(elements.get(0), path);
        }
        if (path.isEmpty()) {
            return value instanceof Map<?, ?> entries ? Integer.valueOf(entries.size()) : value;
        }
        return value instanceof Map<?, ?> fields
                ? fields.entrySet().stream()
                        .filter(field -> path.get(0).equalsIgnoreCase(String.valueOf(field.getKey()))
                                && field.getValue() != null)
                        .findFirst()
                        .map(field -> at(field.getValue(), path.subList(1, path.size())))
                        .orElse(null)
                : null;
    }

    /** A widened number prints as it did. */
    private static Object textOf(@Nullable Object value) {
        return value instanceof ByteBuffer ? value : String.valueOf(value);
    }
}
