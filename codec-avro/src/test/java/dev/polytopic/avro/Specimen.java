package dev.polytopic.avro;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.LogicalType;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;

/** A random schema, and a source of its values in both the Avro library's form and Polytopic's. */
record Specimen(Schema schema, Supplier<Pair> values) {
    /** One value, twice. */
    record Pair(Object datum, Object value) {
        static Pair of(Object both) {
            return new Pair(both, both);
        }
    }

    static Specimen generate(Random random) {
        return new Generator(random).record(3);
    }

    private static final class Generator {
        private final Random random;
        private int names;

        Generator(Random random) {
            this.random = random;
        }

        private Specimen any(int depth) {
            return random.nextInt(4) == 0 ? union(depth) : notUnion(depth);
        }

        private Specimen notUnion(int depth) {
            return switch (random.nextInt(depth > 0 ? 8 : 5)) {
                case 0, 1, 2 -> plain();
                case 3, 4 -> logical();
                case 5 -> record(depth - 1);
                case 6 -> array(any(depth - 1));
                default -> map(any(depth - 1));
            };
        }

        private Specimen plain() {
            return switch (random.nextInt(9)) {
                case 0 -> same(Schema.create(Schema.Type.BOOLEAN), random::nextBoolean);
                case 1 -> same(Schema.create(Schema.Type.INT), () -> random.nextInt() >> random.nextInt(32));
                case 2 -> same(Schema.create(Schema.Type.LONG), this::anyLong);
                case 3 -> same(Schema.create(Schema.Type.FLOAT), () -> (float) random.nextGaussian());
                case 4 -> same(Schema.create(Schema.Type.DOUBLE), random::nextGaussian);
                case 5 -> same(Schema.create(Schema.Type.STRING), this::text);
                case 6 -> same(Schema.create(Schema.Type.BYTES), () -> ByteBuffer.wrap(bytes(random.nextInt(200))));
                case 7 -> fixed(Schema.createFixed(name(), null, null, random.nextInt(5)));
                default -> symbol(Schema.createEnum(name(), null, null, List.of("RED", "GREEN", "BLUE", "B", "a")));
            };
        }

        private Specimen logical() {
            return switch (random.nextInt(11)) {
                case 0 -> same(on(LogicalTypes.date(), Schema.Type.INT), () -> LocalDate.ofEpochDay(random.nextInt()));
                case 1 -> same(on(LogicalTypes.timestampMillis(), Schema.Type.LONG), () -> instant(ChronoUnit.MILLIS));
                case 2 -> same(on(LogicalTypes.timestampMicros(), Schema.Type.LONG), () -> instant(ChronoUnit.MICROS));
                case 3 ->
                    // The library miscounts nanoseconds before 1970.
                    same(
                            on(LogicalTypes.timestampNanos(), Schema.Type.LONG),
                            () -> Instant.EPOCH.plus(random.nextLong() >>> 12, ChronoUnit.MICROS));
                case 4 ->
                    same(on(LogicalTypes.localTimestampMillis(), Schema.Type.LONG), () -> local(ChronoUnit.MILLIS));
                case 5 ->
                    same(on(LogicalTypes.localTimestampMicros(), Schema.Type.LONG), () -> local(ChronoUnit.MICROS));
                case 6 -> asText(on(LogicalTypes.uuid(), Schema.Type.STRING), this::uuid);
                case 7 ->
                    asText(LogicalTypes.uuid().addToSchema(Schema.createFixed(name(), null, null, 16)), this::uuid);
                case 8 ->
                    asText(
                            on(LogicalTypes.bigDecimal(), Schema.Type.BYTES),
                            () -> BigDecimal.valueOf(anyLong(), random.nextInt(5)));
                default -> decimal();
            };
        }

        private Specimen decimal() {
            int precision = 1 + random.nextInt(50);
            int scale = random.nextInt(precision + 1);
            BigInteger limit = BigInteger.TEN.pow(precision);
            Schema base = random.nextBoolean()
                    ? Schema.create(Schema.Type.BYTES)
                    : Schema.createFixed(name(), null, null, limit.toByteArray().length + random.nextInt(10));
            return new Specimen(LogicalTypes.decimal(precision, scale).addToSchema(base), () -> {
                BigDecimal number =
                        new BigDecimal(new BigInteger(bytes(1 + random.nextInt(24))).remainder(limit), scale);
                return new Pair(number, precision > 38 ? number.toPlainString() : number);
            });
        }

        private Specimen fixed(Schema schema) {
            return new Specimen(schema, () -> {
                byte[] bytes = bytes(schema.getFixedSize());
                return new Pair(new GenericData.Fixed(schema, bytes), ByteBuffer.wrap(bytes));
            });
        }

        private Specimen symbol(Schema schema) {
            return asText(schema, () -> new GenericData.EnumSymbol(schema, oneOf(schema.getEnumSymbols())));
        }

        private Specimen record(int depth) {
            Map<String, Specimen> fields = new LinkedHashMap<>();
            IntStream.range(0, random.nextInt(7)).forEach(index -> fields.put("f" + index, any(depth)));
            Schema schema = Schema.createRecord(
                    name(),
                    null,
                    "test",
                    false,
                    fields.entrySet().stream()
                            .map(field -> new Schema.Field(
                                    field.getKey(), field.getValue().schema()))
                            .toList());
            return new Specimen(schema, () -> {
                GenericData.Record datum = new GenericData.Record(schema);
                Map<String, Object> value = new LinkedHashMap<>();
                fields.forEach((name, field) -> {
                    Pair pair = field.values().get();
                    datum.put(name, pair.datum());
                    value.put(name, pair.value());
                });
                return new Pair(datum, value);
            });
        }

        private Specimen array(Specimen item) {
            return new Specimen(Schema.createArray(item.schema()), () -> {
                List<Pair> items =
                        Stream.generate(item.values()).limit(random.nextInt(5)).toList();
                return new Pair(
                        items.stream().map(Pair::datum).toList(),
                        items.stream().map(Pair::value).toList());
            });
        }

        private Specimen map(Specimen item) {
            return new Specimen(Schema.createMap(item.schema()), () -> {
                Map<String, Object> datum = new LinkedHashMap<>();
                Map<String, Object> value = new LinkedHashMap<>();
                Stream.generate(item.values()).limit(random.nextInt(4)).forEach(pair -> {
                    String key = text();
                    datum.put(key, pair.datum());
                    value.put(key, pair.value());
                });
                return new Pair(datum, value);
            });
        }

        /** A union of one type, or of one with a record, which keeps two numbers from being widened. */
        private Specimen union(int depth) {
            List<Specimen> types =
                    random.nextBoolean() ? List.of(notUnion(depth)) : List.of(notUnion(depth), record(0));
            List<Specimen> branches = new ArrayList<>(types);
            if (random.nextInt(4) > 0) {
                branches.add(same(Schema.create(Schema.Type.NULL), () -> null));
            }
            Collections.shuffle(branches, random);
            return new Specimen(
                    Schema.createUnion(branches.stream().map(Specimen::schema).toList()), () -> {
                        Specimen branch = oneOf(branches);
                        Pair pair = branch.values().get();
                        if (types.size() == 1 || pair.datum() == null) {
                            return pair;
                        }
                        Map<String, Object> struct = new LinkedHashMap<>();
                        types.forEach(
                                type -> struct.put(type.schema().getName(), type == branch ? pair.value() : null));
                        return new Pair(pair.datum(), struct);
                    });
        }

        private static Specimen same(Schema schema, Supplier<Object> values) {
            return new Specimen(schema, () -> Pair.of(values.get()));
        }

        private static Specimen asText(Schema schema, Supplier<Object> data) {
            return new Specimen(schema, () -> {
                Object datum = data.get();
                return new Pair(datum, datum.toString());
            });
        }

        private static Schema on(LogicalType logical, Schema.Type type) {
            return logical.addToSchema(Schema.create(type));
        }

        private String name() {
            return "Named" + names++;
        }

        private long anyLong() {
            return random.nextLong() >> random.nextInt(64);
        }

        private Instant instant(ChronoUnit unit) {
            return Instant.EPOCH.plus(anyLong() >> 11, unit);
        }

        private LocalDateTime local(ChronoUnit unit) {
            return LocalDateTime.ofInstant(instant(unit), ZoneOffset.UTC);
        }

        private UUID uuid() {
            return new UUID(random.nextLong(), random.nextLong());
        }

        private String text() {
            return oneOf(List.of("", "a", "żółw", "\u0000", "🐢")).repeat(random.nextInt(40));
        }

        private byte[] bytes(int length) {
            byte[] bytes = new byte[length];
            random.nextBytes(bytes);
            return bytes;
        }

        private <T> T oneOf(List<T> choices) {
            return choices.get(random.nextInt(choices.size()));
        }
    }
}
