package dev.polytopic.benchmarks;

import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/** The records that are measured. Each is made as JSON, from its number alone, so every run sees the same. */
public enum Shape {
    /** A nested order of about 350 bytes of JSON. */
    ORDER(10_000) {
        @Override
        String ddl() {
            return "id BIGINT, status STRING, created TIMESTAMP, total DOUBLE, paid BOOLEAN,"
                    + " customer STRUCT<id: BIGINT, name: STRING, email: STRING>,"
                    + " items ARRAY<STRUCT<sku: STRING, qty: INT, price: DOUBLE>>, tags ARRAY<STRING>";
        }

        @Override
        String json(SplittableRandom random) {
            return "{" + orderHead(random) + ",\"customer\":{\"id\":" + random.nextInt(1, 1_000_000)
                    + ",\"name\":\"" + pick(random, NAMES) + "\",\"email\":\"" + email(random) + "\"},\"items\":["
                    + joined(random.nextInt(2, 5), i -> "{" + item(random) + "}") + "],\"tags\":["
                    + joined(2, i -> '"' + pick(random, WORDS) + '"') + "]}";
        }
    },
    /** The order with one item and no nesting, which stands in for it in CSV. */
    FLAT_ORDER(30_000) {
        @Override
        String ddl() {
            return "id BIGINT, status STRING, created TIMESTAMP, total DOUBLE, paid BOOLEAN, customerId BIGINT,"
                    + " name STRING, email STRING, sku STRING, qty INT, price DOUBLE";
        }

        @Override
        String json(SplittableRandom random) {
            return "{" + orderHead(random) + ",\"customerId\":" + random.nextInt(1, 1_000_000) + ",\"name\":\""
                    + pick(random, NAMES) + "\",\"email\":\"" + email(random) + "\"," + item(random) + "}";
        }
    },
    /** 200 fields: strings, integers, doubles and booleans in turn. */
    WIDE(2_000) {
        @Override
        String ddl() {
            return flatDdl(200);
        }

        @Override
        String json(SplittableRandom random) {
            return flatJson(200, random);
        }
    },

    /** 60 such fields, of which a query reads a few. */
    EVENT(5_000) {
        @Override
        String ddl() {
            return flatDdl(60);
        }

        @Override
        String json(SplittableRandom random) {
            return flatJson(60, random);
        }
    },

    /** Two fields, where the cost of each call shows. */
    TINY(50_000) {
        @Override
        String ddl() {
            return "id INT, name STRING";
        }

        @Override
        String json(SplittableRandom random) {
            return "{\"id\":" + random.nextInt(1, 100_000) + ",\"name\":\"" + pick(random, WORDS) + "\"}";
        }
    },

    /** About 2 KB of prose. Half is English with some accents, commas and markup, and half is Russian or Japanese. */
    TEXT(8_000) {
        @Override
        String ddl() {
            return "id BIGINT, body STRING, translation STRING";
        }

        @Override
        String json(SplittableRandom random) {
            List<String> rare = List.of("café", "naïve,", "R&D", "\\\"so\\\"", "5 < 6", "東京");
            List<String> foreign = random.nextBoolean()
                    ? List.of("подарок", "срочно", "новый", "возврат,", "и", "купон", "хрупкое", "самовывоз")
                    : List.of("贈り物です", "速達", "新しい注文", "返品、", "クーポン", "割れ物注意。", "受け取り", "2個");
            return "{\"id\":" + random.nextLong(1, 1L << 40) + ",\"body\":\""
                    + prose(150, i -> pick(random, i % 25 == 12 ? rare : WORDS)) + "\",\"translation\":\""
                    + prose(80, i -> pick(random, foreign)) + "\"}";
        }
    },

    /** Arrays of 50 integers and of 50 doubles with all their digits. */
    SERIES(2_000) {
        @Override
        String ddl() {
            return "sensor STRING, times ARRAY<BIGINT>, readings ARRAY<DOUBLE>";
        }

        @Override
        String json(SplittableRandom random) {
            return "{\"sensor\":\"" + pick(random, WORDS) + "\",\"times\":["
                    + joined(50, i -> String.valueOf(random.nextLong(1, 1L << 40))) + "],\"readings\":["
                    + joined(50, i -> String.valueOf(random.nextDouble(-100, 100))) + "]}";
        }

        @Override
        boolean fits(Encoding encoding) {
            return encoding != Encoding.CSV;
        }
    },

    /** Times, a date, and narrow and wide decimals. protobuf has no types for the last three. */
    LEDGER(20_000) {
        @Override
        String ddl() {
            return "account STRING, booked DATE, created TIMESTAMP, settled TIMESTAMP, amount DECIMAL(12,2),"
                    + " balance DECIMAL(12,2), rate DECIMAL(38,18)";
        }

        @Override
        String json(SplittableRandom random) {
            return "{\"account\":\"" + pick(random, NAMES) + "\",\"booked\":\""
                    + LocalDate.ofEpochDay(random.nextInt(20_000, 21_000)) + "\",\"created\":\"" + time(random)
                    + "\",\"settled\":\"" + time(random) + "\",\"amount\":" + price(random) + ",\"balance\":"
                    + price(random) + ",\"rate\":" + random.nextInt(1, 100) + "." + random.nextInt(1_000_000) + "}";
        }

        @Override
        boolean fits(Encoding encoding) {
            return encoding != Encoding.PROTOBUF;
        }
    },

    /** 60 fields as those of {@link #WIDE}, of which four in five are null, and never the same ones. */
    SPARSE(10_000) {
        @Override
        String ddl() {
            return flatDdl(60);
        }

        @Override
        String json(SplittableRandom random) {
            return IntStream.range(0, 60)
                    .filter(i -> i == 0 || random.nextInt(5) == 0)
                    .mapToObj(i -> flatField(i, random))
                    .collect(Collectors.joining(",", "{", "}"));
        }
    },

    /** A shipment: structs and arrays within each other, six levels deep, and a map of five strings. */
    NESTED(5_000) {
        @Override
        String ddl() {
            String place = "STRUCT<name: STRING, address: STRUCT<zip: INT, geo: STRUCT<lat: DOUBLE, lon: DOUBLE>>>";
            return "id BIGINT, route STRUCT<origin: " + place + ", destination: " + place + ">,"
                    + " parcels ARRAY<STRUCT<weight: INT, lines: ARRAY<STRUCT<qty: INT,"
                    + " product: STRUCT<sku: STRING, tags: ARRAY<STRING>>>>>>, labels MAP<STRING, STRING>";
        }

        @Override
        String json(SplittableRandom random) {
            IntFunction<String> place = i -> "{\"name\":\"" + pick(random, NAMES) + "\",\"address\":{\"zip\":"
                    + random.nextInt(10_000, 100_000) + ",\"geo\":{\"lat\":" + price(random) + ",\"lon\":"
                    + price(random) + "}}}";
            IntFunction<String> line = i -> "{\"qty\":" + random.nextInt(1, 10) + ",\"product\":{\"sku\":\"SKU-"
                    + random.nextInt(10_000, 100_000) + "\",\"tags\":["
                    + joined(random.nextInt(1, 3), tag -> '"' + pick(random, WORDS) + '"') + "]}}";
            IntFunction<String> parcel = i -> "{\"weight\":" + random.nextInt(1, 5_000) + ",\"lines\":["
                    + joined(random.nextInt(1, 4), line) + "]}";
            return "{\"id\":" + random.nextLong(1, 1L << 40) + ",\"route\":{\"origin\":" + place.apply(0)
                    + ",\"destination\":" + place.apply(1) + "},\"parcels\":[" + joined(2, parcel) + "],\"labels\":{"
                    + joined(5, i -> '"' + WORDS.get(i) + "\":\"" + pick(random, NAMES) + '"') + "}}";
        }

        @Override
        Column comparable(Column value) {
            return value.withField("labels", functions.array_sort(functions.map_entries(value.getField("labels"))));
        }

        @Override
        boolean fits(Encoding encoding) {
            return encoding != Encoding.CSV;
        }
    };

    /** The records that the formats are raced on. */
    static final List<Shape> RACED = List.of(ORDER, NESTED, SPARSE, WIDE, TINY, TEXT, SERIES, LEDGER);

    private static final List<String> WORDS =
            List.of("gift", "express", "new", "returning", "mobile", "coupon", "fragile", "pickup", "bulk", "seasonal");
    private static final List<String> NAMES =
            List.of("Harbour Books", "Café Lumière", "North Mill", "Green Lane Cycles", "Studio Nine");

    private final int messages;

    Shape(int messages) {
        this.messages = messages;
    }

    abstract String ddl();

    abstract String json(SplittableRandom random);

    /** A record in a form that Spark can compare, which a map is not. */
    Column comparable(Column value) {
        return value;
    }

    /** Whether a format can hold this shape. */
    boolean fits(Encoding encoding) {
        return true;
    }

    /** How many different messages are made. */
    int messages() {
        return messages;
    }

    String json(long number) {
        return json(new SplittableRandom(number));
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    StructType type() {
        return StructType.fromDDL(ddl());
    }

    private static String flatDdl(int fields) {
        List<String> types = List.of("STRING", "BIGINT", "DOUBLE", "INT", "BOOLEAN");
        return joined(fields, i -> "field" + i + " " + types.get(i % types.size()));
    }

    private static String flatJson(int fields, SplittableRandom random) {
        return "{" + joined(fields, i -> flatField(i, random)) + "}";
    }

    private static String flatField(int number, SplittableRandom random) {
        String value = switch (number % 5) {
            case 0 -> '"' + pick(random, WORDS) + '"';
            case 1 -> String.valueOf(random.nextLong(1, 1L << 40));
            case 2 -> price(random);
            case 3 -> String.valueOf(random.nextInt(1, 1000));
            default -> String.valueOf(random.nextBoolean());
        };
        return "\"field" + number + "\":" + value;
    }

    private static Instant time(SplittableRandom random) {
        return Instant.ofEpochMilli(1_770_000_000_000L + random.nextLong(30_000_000_000L));
    }

    private static String prose(int words, IntFunction<String> word) {
        return IntStream.range(0, words).mapToObj(word).collect(Collectors.joining(" "));
    }

    private static String orderHead(SplittableRandom random) {
        return "\"id\":" + random.nextLong(1, 10_000_000_000L) + ",\"status\":\""
                + pick(random, List.of("NEW", "PAID", "SHIPPED")) + "\",\"created\":\""
                + time(random) + "\",\"total\":"
                + price(random) + ",\"paid\":" + random.nextBoolean();
    }

    private static String item(SplittableRandom random) {
        return "\"sku\":\"SKU-" + random.nextInt(10_000, 100_000) + "\",\"qty\":" + random.nextInt(1, 10)
                + ",\"price\":" + price(random);
    }

    private static String email(SplittableRandom random) {
        return "buyer" + random.nextInt(100_000) + "@example.com";
    }

    private static String price(SplittableRandom random) {
        return String.valueOf(random.nextInt(1, 50_000) / 100.0);
    }

    private static String pick(SplittableRandom random, List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String joined(int count, IntFunction<String> part) {
        return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining(","));
    }
}
