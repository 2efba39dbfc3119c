package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestSpark.SPARK;
import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.contract.Capabilities;
import dev.polytopic.contract.Feature;
import dev.polytopic.contract.Generators;
import dev.polytopic.contract.Seeded;
import dev.polytopic.message.Messages;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.value.BadMessageException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Seeded queries on seeded messages, some of them damaged, give what they give on the whole rows: in every codec, and by
 * every entry point. No query looks at the fields named {@code unread}, so a plan that is pruned has none.
 */
class PruningPropertyTest {
    private static final String FLAT = "id BIGINT NOT NULL, unread STRING, note STRING, paid BOOLEAN, qty INT";
    private static final String PART = "STRUCT<sku: STRING, unread: INT, qty: INT, at: STRUCT<unread: INT, x: BIGINT>>";
    private static final String NESTED =
            FLAT + ", part %1$s, items ARRAY<%1$s>, tags MAP<STRING, %1$s>".formatted(PART);
    private static final String PROTO = "syntax = \"proto3\"; message Event { int64 id = 1; string unread = 2;"
            + " optional string note = 3; bool paid = 4; int32 qty = 5; Part part = 6; repeated Part items = 7;"
            + " map<string, Part> tags = 8; message Part { string sku = 1; int32 unread = 2; int32 qty = 3; At at = 4; }"
            + " message At { int32 unread = 1; int64 x = 2; } }";
    private static final Map<String, String> SCHEMAS =
            Map.of("json", NESTED, "msgpack", NESTED, "avro", NESTED, "xml", NESTED, "protobuf", PROTO, "csv", FLAT);
    private static final int MESSAGES = 40;

    private static final String MODEL_TEXT = SCHEMAS.keySet().stream()
            .sorted()
            .map(codec -> "{name: %s, alias: %s, key: {codec: plaintext}, value: {codec: %s, schema: '%s'}}"
                    .formatted(TestKafka.newTopic("narrow"), codec, codec, SCHEMAS.get(codec)))
            .collect(Collectors.joining(", ", "topics: [", "]"));
    private static final MultiTopicModel MODEL = MultiTopicModel.parse(MODEL_TEXT);
    private static final MultiTopicReader READER =
            MultiTopicReader.of(KAFKA, MODEL).mode(Mode.PERMISSIVE);
    private static final Map<String, String> OPTIONS = Map.of("model", MODEL_TEXT, "mode", "PERMISSIVE");
    private static final String CATALOG = TestSpark.catalog(OPTIONS);
    private static final TopicRecords STREAM = READER.readStream(SPARK);
    private static final Dataset<Row> STREAM_OF_ALL =
            SPARK.readStream().format("polytopic").options(options()).load();
    private static final Map<String, Dataset<Row>> WHOLE = new HashMap<>();

    /** Each gives one topic's rows, with the columns {@code offset}, {@code error}, and {@code value} or its fields. */
    enum Way {
        SOURCE(topic ->
                of(topic, SPARK.read().format("polytopic").options(options()).load())),
        SOURCE_STREAM(topic -> SPARK.readStream()
                .format("polytopic")
                .options(options())
                .option("topic", topic.name())
                .load()),
        SOURCE_STREAM_OF_ALL(topic -> of(topic, STREAM_OF_ALL)),
        CATALOG_TABLE(topic -> ofTable(SPARK.read().table(CATALOG + "." + topic.alias()))),
        CATALOG_STREAM(topic -> ofTable(SPARK.readStream().table(CATALOG + "." + topic.alias()))),
        READER_TOPIC(topic -> READER.read(SPARK).topic(topic.name())),
        READER_ALL(topic -> of(topic, READER.read(SPARK).all())),
        READER_STREAM_TOPIC(topic -> STREAM.topic(topic.name())),
        READER_STREAM_ALL(topic -> of(topic, STREAM.all())),
        PARSE_COLUMN(topic ->
                raw(topic).select(col("offset"), PolytopicFunctions.tryParseColumn(col("value"), topic.value()))),
        PARSE_TOPICS(topic -> raw(topic)
                .selectExpr(
                        "offset", "parse_topics(struct(*), " + quoted(MODEL_TEXT) + ", map('mode', 'PERMISSIVE')) AS p")
                .select("offset", "p." + topic.alias() + ".value", "p.error"));

        @SuppressWarnings("ImmutableEnumChecker")
        private final Function<TopicModel, Dataset<Row>> open;

        Way(Function<TopicModel, Dataset<Row>> open) {
            this.open = open;
        }
    }

    @BeforeAll
    static void sendMessages() {
        Random random = Seeded.random();
        Capabilities ofAll = Capabilities.everything()
                .characters(c -> c >= 'a' && c <= 'z')
                .without(Feature.NULL_ELEMENTS, Feature.NULL_MAP_VALUES, Feature.NULL_COLLECTIONS);
        for (TopicModel topic : MODEL.topics()) {
            Messages messages = Messages.of(topic.value());
            for (Object value : Seeded.sample(Generators.values(messages.serializedType(), ofAll), MESSAGES)) {
                try {
                    byte[] message = sometimesDamaged(messages.serialize(value), random);
                    TestKafka.send(new ProducerRecord<>(topic.name(), TestKafka.bytes("k"), message));
                } catch (BadMessageException notInThisFormat) {
                    TestKafka.send(topic.name(), (String) null);
                }
            }
            TestKafka.send(topic.name(), (String) null);
            Dataset<Row> all = READER.read(SPARK).topic(topic.name());
            Dataset<Row> whole = SPARK.createDataFrame(all.collectAsList(), all.schema());
            assertThat(whole.where("error IS NOT NULL").isEmpty())
                    .as("no bad %s", topic.alias())
                    .isFalse();
            assertThat(whole.where("value IS NOT NULL").collectAsList()).hasSizeGreaterThan(MESSAGES / 4);
            WHOLE.put(topic.alias(), whole);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPrunedResultIsTheFullOne(Way way, @TempDir Path checkpoint) throws Exception {
        Random random = new Random(Seeded.random().nextLong() + way.ordinal());
        List<Dataset<Row>> queries = new ArrayList<>();
        List<String> expected = new ArrayList<>();
        for (TopicModel topic : MODEL.topics()) {
            Dataset<Row> whole = WHOLE.get(topic.alias());
            Function<Dataset<Row>, Dataset<Row>> query = query(
                    topic.alias(),
                    whole.schema().apply("value").dataType(),
                    way == Way.PARSE_COLUMN ? "value IS NULL" : "error.message",
                    random);
            queries.add(query.apply(way.open.apply(topic)));
            expected.addAll(query.apply(whole).as(Encoders.STRING()).collectAsList());
        }
        Dataset<Row> result = queries.stream().reduce(Dataset::union).orElseThrow();
        LogicalPlan plan;
        if (result.isStreaming()) {
            StreamingQuery stream =
                    TestSpark.drain(result.writeStream().format("memory").queryName(way.name()), checkpoint);
            plan = TestSpark.lastPlanOf(stream);
            result = SPARK.table(way.name());
        } else {
            plan = result.queryExecution().optimizedPlan();
        }

        assertThat(result.as(Encoders.STRING()).collectAsList()).containsExactlyInAnyOrderElementsOf(expected);
        // Spark prunes a batch's scan itself, and keeps a nested value whole for a question such as its size.
        boolean isBySpark = way == Way.SOURCE || way == Way.CATALOG_TABLE;
        assertThat(TestSpark.typesIn(plan))
                .contains("offset:bigint")
                .doesNotContain(isBySpark ? "unread:string" : "unread");
    }

    /** Selects three things, at times after a filter on a fourth. Each row names its query. */
    private static Function<Dataset<Row>, Dataset<Row>> query(
            String name, DataType value, String fault, Random random) {
        String selected =
                Stream.generate(() -> look("value", value, random)).limit(3).collect(Collectors.joining(", "));
        String filter = random.nextBoolean() ? "true" : "hash(" + look("value", value, random) + ", offset) % 3 != 0";
        String label = quoted(name + ": " + selected + " WHERE " + filter);
        return rows -> {
            // The catalog has a column for each field of the value.
            String prefix = List.of(rows.columns()).contains("value") ? "value." : "";
            String columns = String.join(", ", label, "offset", fault, selected.replace("value.", prefix));
            return rows.where(filter.replace("value.", prefix)).selectExpr("string(struct(" + columns + "))");
        };
    }

    /** An expression that goes down into a value, to a scalar or to a question about a container. */
    private static String look(String path, DataType type, Random random) {
        int choice = random.nextInt(6);
        if (type instanceof StructType struct) {
            if (choice == 0 && !path.equals("value")) {
                return path + " IS NULL";
            }
            List<StructField> fields = Stream.of(struct.fields())
                    .filter(field -> !field.name().equals("unread"))
                    .toList();
            // The later fields are the nested ones.
            StructField field = fields.get(Math.max(random.nextInt(fields.size()), random.nextInt(fields.size())));
            return look(path + "." + field.name(), field.dataType(), random);
        }
        if (type instanceof ArrayType array) {
            return switch (choice) {
                case 0 -> "size(" + path + ")";
                case 1 -> look("get(" + path + ", 0)", array.elementType(), random);
                case 2 -> look("try_element_at(" + path + ", -1)", array.elementType(), random);
                default -> look(path, array.elementType(), random);
            };
        }
        if (type instanceof MapType map) {
            return switch (choice) {
                case 0 -> "map_keys(" + path + ")";
                case 1, 2 -> look(path + "[get(map_keys(" + path + "), 0)]", map.valueType(), random);
                default -> look("map_values(" + path + ")", map.valueType(), random);
            };
        }
        return path;
    }

    private static byte[] sometimesDamaged(byte[] message, Random random) {
        int choice = message.length == 0 ? -1 : random.nextInt(6);
        if (choice == 0) {
            return Arrays.copyOf(message, random.nextInt(message.length));
        }
        if (choice == 1) {
            message[random.nextInt(message.length)] = (byte) (random.nextBoolean() ? 'z' : 0xFF);
        }
        return message;
    }

    private static Map<String, String> options() {
        Map<String, String> options = new HashMap<>(OPTIONS);
        options.put("kafka.bootstrap.servers", KAFKA.bootstrapServers());
        return options;
    }

    private static Dataset<Row> of(TopicModel topic, Dataset<Row> all) {
        return all.where(col("topic").equalTo(topic.name())).select("offset", topic.alias() + ".value", "error");
    }

    private static Dataset<Row> ofTable(Dataset<Row> table) {
        return table.selectExpr("_offset AS offset", "*", "_error AS error");
    }

    private static Dataset<Row> raw(TopicModel topic) {
        return SPARK.read()
                .format("kafka")
                .option("kafka.bootstrap.servers", KAFKA.bootstrapServers())
                .option("subscribe", topic.name())
                .load();
    }

    private static String quoted(String text) {
        return "'" + text.replace("'", "\\'") + "'";
    }
}
