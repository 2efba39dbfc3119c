package dev.polytopic.spark;

import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.problemsOf;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.topic;
import static dev.polytopic.spark.TestSpark.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import dev.polytopic.spark.errors.Counts;
import dev.polytopic.spark.errors.Mode;
import dev.polytopic.spark.internal.options.EntryPoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Logger;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How records become tables. No broker is needed for that. */
class DecodeTest {
    private static final MultiTopicModel MODEL = model(
            topic("shop.orders", "qty INT").key(Format.plaintext().withSchema("INT")),
            topic("notes", "text STRING").alias("note"));
    private static final Dataset<Row> RECORDS = values(
            "topic, partition, offset, key, value",
            "'shop.orders', 0, 0L, '1', '{\"qty\":2}'",
            "'shop.orders', 0, 1L, '2', '{\"qty\":\"two\"}'",
            "'shop.orders', 0, 2L, 'x', '{\"qty\":3}'",
            "'shop.orders', 0, 3L, '4', null",
            "'notes', 0, 0L, 'k', '{\"text\":\"hi\"}'");

    private final MultiTopicReader reader = MultiTopicReader.of(MODEL);

    @Test
    void aTopicsTableHasTypedKeysAndValuesAndTheError() {
        Dataset<Row> orders = reader.decode(RECORDS).topic("shop.orders");

        assertThat(orders.columns()).containsExactly("key", "value", "topic", "partition", "offset", "error");
        assertThat(shown(orders, "key", "value", "error"))
                .containsExactly(
                        "1, {2}, null",
                        "2, null, {value, value, qty, qty: expected INT, found \"two\", 2, {\"qty\":\"two\"}}",
                        "null, null, {key, value, , expected INT, found \"x\", x, {\"qty\":3}}",
                        "4, null, null");
    }

    @Test
    void allHasAColumnPerTopic() {
        Dataset<Row> all = reader.option("COLUMNNAMEOFCORRUPTRECORD", "problem")
                .decode(RECORDS)
                .all();

        assertThat(all.columns()).containsExactly("topic", "partition", "offset", "shop_orders", "note", "problem");
        assertThat(shown(all.filter("offset = 0"), "shop_orders", "note"))
                .containsExactly("{1, {2}}, null", "null, {k, {hi}}");
    }

    @Test
    void droppedMessagesAreStillCountedAndListed() {
        TopicRecords records = reader.option("mode", "dropMalformed").decode(RECORDS);

        assertThat(shown(records.topic("shop.orders"), "offset")).containsExactly("0", "3");
        assertThat(records.all().count()).isEqualTo(3);
        assertThat(shown(records.errors(), "offset", "error.side")).containsExactly("1, value", "2, key");
        assertThat(records.counts())
                .isEqualTo(Map.of("shop.orders", new Counts(1, 1, 2), "notes", new Counts(1, 0, 0)));
    }

    @Test
    void failFastNamesTheOffsetEvenUnderCountAndLetsTombstonesPass() {
        MultiTopicReader strict = reader.mode(Mode.FAILFAST);

        assertThatThrownBy(() -> strict.decode(RECORDS).all().count())
                .hasStackTraceContaining("shop.orders value, partition 0, offset 1: qty: expected INT, found \"two\"");
        assertThat(strict.decode(RECORDS.filter("offset = 3")).all().count()).isEqualTo(1);
    }

    @Test
    void aRecordOfAnotherTopicIsABadMessage() {
        TopicRecords records = reader.decode(values("topic, value", "'other', 'x'", "null, 'y'"));

        assertThat(shown(records.errors(), "error.kind", "error.value")).containsExactly("topic, x", "topic, y");
        assertThat(records.counts()).isEqualTo(Map.of("other", new Counts(0, 0, 1), "", new Counts(0, 0, 1)));
    }

    @Test
    void oneTopicNeedsOnlyAValueColumn(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("lines.txt"), "{\"text\":\"a\"}\n");

        TopicRecords records =
                MultiTopicReader.of(MODEL.topic("notes")).decode(SPARK.read().text(folder.toString()));

        assertThat(shown(records.topic("notes"))).containsExactly("null, {a}, notes, null");
    }

    @Test
    void textThatSparkHasDecodedIsNotDecodedAgain() {
        MultiTopicReader reader = MultiTopicReader.of(
                TopicModel.builder("notes", Format.plaintext().withOption("encoding", "ISO-8859-1"))
                        .build());

        assertThat(shown(reader.decode(values("value", "X'e9'")).topic("notes"), "value"))
                .containsExactly("é");
        assertThat(problemsOf(() -> reader.decode(values("value", "'é'"))))
                .containsExactly(
                        "notes value: a STRING column is already decoded, so the option encoding cannot apply");
    }

    @Test
    void eachMessageIsParsedOnce() {
        TopicRecords records = MultiTopicReader.of(
                        TopicModel.builder("t", Format.of("counting")).build())
                .decode(SPARK.range(10).selectExpr("id AS offset", "concat(id, ',', id) AS value"));
        Map<String, Runnable> actions = Map.of(
                "filter and star",
                        () -> records.topic("t")
                                .filter("value.a > 2 AND value.b < 8")
                                .select("value.*", "error")
                                .collect(),
                "count", () -> records.topic("t").count(),
                "all",
                        () -> records.all()
                                .filter("t.value.a > 2")
                                .select("t.value.b")
                                .collect(),
                "cached",
                        () -> {
                            TopicRecords cached = records.cache();
                            cached.foreachTopic((name, table) -> table.collect());
                            cached.errors().collect();
                            cached.unpersist();
                        });

        actions.forEach((name, action) -> {
            CountingCodec.PARSED.set(0);
            action.run();
            assertThat(CountingCodec.PARSED).as(name).hasValue(10);
        });
        CountingCodec.PARSED.set(0);
        records.topic("t").filter("offset < 3").collect();
        assertThat(CountingCodec.PARSED).as("a filter on metadata comes first").hasValue(3);
    }

    @Test
    void aCodecsBugIsNoBadMessage() {
        TopicRecords records = MultiTopicReader.of(
                        TopicModel.builder("t", Format.of("counting")).build())
                .decode(values("value", "'bug'"));

        assertThatThrownBy(() -> records.all().collect()).hasStackTraceContaining("the codec's own bug");
    }

    @Test
    void everyProblemIsReportedAtOnce() {
        MultiTopicReader wrong = MultiTopicReader.of(
                        model(topic("offset", "a INT"), TopicModel.builder("bare", Format.of("json"))))
                .option("mode", "PERMISIVE")
                .option("Kafka.group.id", "g")
                .option("SUBSCRIBE", "x")
                .option("startingOfsets", "earliest")
                .option("columnNameOfCorruptRecord", "topic");

        assertThat(problemsOf(() -> wrong.decode(values("topic, offset, value", "'t', 1L, 2"))))
                .zipSatisfy(
                        List.of(
                                "unknown mode \"PERMISIVE\"; did you mean PERMISSIVE?",
                                "the option Kafka.group.id belongs to the connection",
                                "unknown option startingOfsets; did you mean startingOffsets?",
                                "the option SUBSCRIBE is refused",
                                "bare value: the json codec needs a schema",
                                "the column value must be of type binary",
                                "the column topic collides with another",
                                "offset: its column collides with the column offset; set an alias"),
                        (problem, start) -> assertThat(problem).startsWith(start));
    }

    @Test
    void anOptionThatOnlySparkMayKnowPassesWithAWarning() {
        List<String> warnings = new ArrayList<>();
        Logger log = Logger.getLogger(EntryPoint.class.getName());
        log.setFilter(entry -> !warnings.add(entry.getMessage()));
        try {
            TopicRecords records = MultiTopicReader.of(topic("t", "a INT").build())
                    .option("minPartitions", "2")
                    .option("fromTheStart", "true")
                    .decode(values("value", "'{\"a\":1}'"));

            assertThat(shown(records.topic("t"), "value.a")).containsExactly("1");
            assertThat(warnings).singleElement().asString().startsWith("The option fromTheStart is not Polytopic's");
        } finally {
            log.setFilter(null);
        }
    }

    /** Values wait as packed bytes, so one topic's must never be unpacked as another's type. */
    @Test
    void filtersOnATopicsFieldsNeverSeeAnothersValues() {
        TopicRecords records = MultiTopicReader.of(
                        model(topic("numbers", "n BIGINT"), topic("words", "w ARRAY<STRING>")))
                .decode(values("topic, value", "'numbers', '{\"n\":-1}'", "'words', '{\"w\":[\"a\"]}'"))
                .cache();
        String test = "%1$s.w[0] IS NOT NULL AND (upper(%1$s.w[0]) = 'A' OR upper(%1$s.w[0]) = 'B')";

        assertThat(shown(records.topic("words").filter(test.formatted("value")), "value.w"))
                .containsExactly("[a]");
        assertThat(shown(records.all().filter(test.formatted("words.value")), "words.value.w"))
                .containsExactly("[a]");
        records.unpersist();
    }
}
