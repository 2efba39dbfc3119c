package dev.polytopic.contract;

import dev.polytopic.type.Type;
import dev.polytopic.value.Micros;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Tuple;
import org.jspecify.annotations.Nullable;

/** Makes the values of a type that a format can hold. */
final class ValueGenerator {
    private static final int MAX_SIZE = 4;
    private static final long FIRST_MICRO = Micros.of(Instant.parse("0001-01-01T00:00:00Z"));
    private static final long LAST_MICRO = Micros.of(Instant.parse("9999-12-31T23:59:59.999999Z"));
    private static final long MICROS_PER_DAY = 86_400 * Micros.PER_SECOND;

    /** What means something to one format or another, and each length of UTF-8. The long ones outgrow buffers. */
    private static final List<String> PIECES = Stream.of(
                    Stream.of("a", "Z", "word", "0", "12", "-1.50", "1e3", "null", "true", "NaN", "2026-03-04"),
                    Stream.of(" ", "\t", "\n", "\r", "\r\n", "\"", "'", "\\", "\\n", ",", ";", "|", "#", "=", ":", "/"),
                    Stream.of(
                            "<",
                            ">",
                            "&",
                            "&amp;",
                            "]]>",
                            "<!--",
                            "{",
                            "}",
                            "[",
                            "]",
                            "x".repeat(130),
                            "é".repeat(300)),
                    IntStream.of(0, 1, 0x1F, 0x7F, 0x85, 0xA0, 0xE9, 0x2028, 0x20AC, 0x540D, 0xFEFF, 0xFFFD, 0xFFFF)
                            .mapToObj(Character::toString),
                    IntStream.of(0x1F600, Character.MAX_CODE_POINT).mapToObj(Character::toString))
            .flatMap(pieces -> pieces)
            .toList();

    private final Capabilities capabilities;

    ValueGenerator(Capabilities capabilities) {
        this.capabilities = capabilities;
    }

    Arbitrary<Object> of(Type type) {
        return switch (type.kind()) {
            case BOOLEAN -> Arbitraries.<Object>of(false, true);
            case TINYINT -> between(Byte.MIN_VALUE, Byte.MAX_VALUE).map(Long::byteValue);
            case SMALLINT -> between(Short.MIN_VALUE, Short.MAX_VALUE).map(Long::shortValue);
            case INT -> between(Integer.MIN_VALUE, Integer.MAX_VALUE).map(Long::intValue);
            case BIGINT -> between(Long.MIN_VALUE, Long.MAX_VALUE).asGeneric();
            case FLOAT -> floats().filter(value -> holds(value.doubleValue())).asGeneric();
            case DOUBLE -> doubles().filter(this::holds).asGeneric();
            case DECIMAL -> decimals((Type.Decimal) type);
            case STRING -> strings().asGeneric();
            case BINARY ->
                Arbitraries.bytes()
                        .array(byte[].class)
                        .ofMinSize(minSize(Feature.EMPTY_BINARY))
                        .ofMaxSize(40)
                        .map(ByteBuffer::wrap);
            case DATE -> times(MICROS_PER_DAY, Integer.MAX_VALUE).map(LocalDate::ofEpochDay);
            case TIMESTAMP -> times(1, Long.MAX_VALUE).map(Micros::toInstant);
            case TIMESTAMP_NTZ -> times(1, Long.MAX_VALUE).map(Micros::toLocalDateTime);
            case INTERVAL -> times(1, Long.MAX_VALUE).map(Micros::toDuration);
            case ARRAY -> arrays((Type.ArrayOf) type);
            case MAP -> maps((Type.MapOf) type);
            case STRUCT -> structs((Type.Struct) type);
        };
    }

    /** Small numbers, numbers of any size, and the ends. */
    private static Arbitrary<Long> between(long lowest, long highest) {
        return Arbitraries.frequencyOf(
                Tuple.of(2, Arbitraries.longs().between(lowest, highest)),
                Tuple.of(2, Arbitraries.randomValue(random -> random.nextLong(lowest, highest))),
                Tuple.of(1, Arbitraries.of(0L, -1L, lowest, highest)));
    }

    private static Arbitrary<Float> floats() {
        return Arbitraries.oneOf(
                Arbitraries.integers().between(-100_000, 100_000).map(cents -> cents / 100f),
                Arbitraries.randomValue(random -> Float.intBitsToFloat(random.nextInt())),
                Arbitraries.of(0f, -0f, Float.MIN_VALUE, Float.MAX_VALUE, Float.NaN, 1 / 0f, -1 / 0f));
    }

    private static Arbitrary<Double> doubles() {
        return Arbitraries.oneOf(
                Arbitraries.integers().between(-100_000, 100_000).map(cents -> cents / 100d),
                Arbitraries.randomValue(random -> Double.longBitsToDouble(random.nextLong())),
                Arbitraries.of(0d, -0d, Double.MIN_VALUE, Double.MAX_VALUE, Double.NaN, 1 / 0d, -1 / 0d));
    }

    private boolean holds(Double value) {
        return (Double.isFinite(value) || capabilities.has(Feature.NON_FINITE_NUMBERS))
                && (!value.equals(-0d) || capabilities.has(Feature.NEGATIVE_ZERO));
    }

    private static Arbitrary<Object> decimals(Type.Decimal type) {
        BigInteger highest = BigInteger.TEN.pow(type.precision()).subtract(BigInteger.ONE);
        return Arbitraries.frequencyOf(
                        Tuple.of(4, Arbitraries.bigIntegers().between(highest.negate(), highest)),
                        Tuple.of(1, Arbitraries.of(BigInteger.ZERO, BigInteger.ONE, highest, highest.negate())))
                .map(digits -> new BigDecimal(digits, type.scale()));
    }

    private Arbitrary<String> strings() {
        return Arbitraries.of(PIECES.stream()
                        .filter(piece -> piece.codePoints().allMatch(capabilities::holds))
                        .toList())
                .list()
                .ofMaxSize(5)
                .map(pieces -> String.join("", pieces))
                .map(text -> capabilities.has(Feature.SURROUNDING_BLANKS) ? text : text.strip())
                .filter(text -> text.length() >= minSize(Feature.EMPTY_STRINGS));
    }

    private Arbitrary<Long> times(long microsPerUnit, long highest) {
        Arbitrary<Long> ordinary = between(FIRST_MICRO / microsPerUnit, LAST_MICRO / microsPerUnit);
        return capabilities.has(Feature.EXTREME_TIMES)
                ? Arbitraries.frequencyOf(Tuple.of(3, ordinary), Tuple.of(1, between(-highest - 1, highest)))
                : ordinary;
    }

    private Arbitrary<Object> arrays(Type.ArrayOf type) {
        return at(type.field(0), Feature.NULL_ELEMENTS)
                .list()
                .ofMinSize(minSize(Feature.EMPTY_COLLECTIONS))
                .ofMaxSize(MAX_SIZE)
                .map(elements ->
                        elements.stream().map(element -> element.orElse(null)).toList());
    }

    private Arbitrary<Object> maps(Type.MapOf type) {
        return Combinators.combine(of(type.key()), at(type.entry().field(Type.MapOf.VALUE), Feature.NULL_MAP_VALUES))
                .as(Map::entry)
                .list()
                .ofMinSize(minSize(Feature.EMPTY_COLLECTIONS))
                .ofMaxSize(MAX_SIZE)
                .map(ValueGenerator::toMap);
    }

    private Arbitrary<Object> structs(Type.Struct type) {
        List<Arbitrary<Map.Entry<Object, Optional<Object>>>> fields = new ArrayList<>();
        for (Type.Field field : type.fields()) {
            fields.add(at(field, Feature.NULLABLE_FIELDS).map(value -> Map.entry(field.name(), value)));
        }
        if (fields.isEmpty()) {
            return Arbitraries.just(Map.of());
        }
        return Combinators.combine(fields)
                .as(entries -> entries)
                .filter(entries -> capabilities.has(Feature.STRUCTS_OF_NULLS)
                        || entries.stream().anyMatch(entry -> entry.getValue().isPresent()))
                .map(ValueGenerator::toMap);
    }

    /** The values of a field, where an empty one stands for null. */
    private Arbitrary<Optional<Object>> at(Type.Field field, Feature nulls) {
        boolean collection = field.type() instanceof Type.ArrayOf || field.type() instanceof Type.MapOf;
        boolean nullable = field.nullable()
                && capabilities.has(nulls)
                && (!collection || capabilities.has(Feature.NULL_COLLECTIONS));
        return nullable ? of(field.type()).optional(0.75) : of(field.type()).map(Optional::of);
    }

    private static Object toMap(List<Map.Entry<Object, Optional<Object>>> entries) {
        Map<Object, @Nullable Object> map = new LinkedHashMap<>();
        entries.forEach(entry -> map.put(entry.getKey(), entry.getValue().orElse(null)));
        return map;
    }

    private int minSize(Feature emptiness) {
        return capabilities.has(emptiness) ? 0 : 1;
    }
}
