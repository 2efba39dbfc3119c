package dev.polytopic.lakehouse;

import static dev.polytopic.lakehouse.Formats.ICEBERG;
import static dev.polytopic.lakehouse.Servers.SPARK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.iceberg.exceptions.CommitFailedException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code view: latest} and {@code view: changes}. */
class UpsertIT {
    private static final String PLAIN =
            "name: %s, key: {codec: plaintext}, value: {codec: json, schema: n INT}, table: {view: latest}";
    private static final String LENIENT = PLAIN.replace("n INT", "n INT, options: {nullValue: none}");
    private static final String ROW = "STRUCT<id: INT, n: INT, doc: STRING>";
    private static final String DEBEZIUM =
            "name: %s, key: {codec: json, schema: id INT}, value: {codec: json, schema: 'op STRING, before " + ROW
                    + ", after " + ROW + ", source STRUCT<lsn: BIGINT>'}, table: {view: %s}";
    private static final String TOAST = "__debezium_unavailable_value";

    @AfterEach
    void heal() {
        FaultyFormat.heal();
    }

    @ParameterizedTest
    @EnumSource
    void aKeyHasOneRowUntilItIsDeleted(Formats format) throws Exception {
        Topic stock = Topic.create("stock")
                .send(0, "a", "{'n':1}")
                .send(0, "b", "{'n':2}")
                .send(0, "a", "{'n':3}")
                .send(0, "c", "{'n':4}");
        Job job = format.job(PLAIN, stock).run();
        stock.send(0, "b", null)
                .send(0, "c", "{'n':5,'x':1}")
                .send(0, "d", "{'n':6}")
                .send(0, null, "{'n':7}")
                .send(0, "e", null);

        job.run();

        assertThat(job.rows(stock, "_kafka.key, n, _rescued"))
                .containsExactly("a, 3, null", "c, 5, {\"x\":1}", "d, 6, null");
        assertThat(job.rows("_errors", "offset, error"))
                .singleElement()
                .asString()
                .startsWith("7, value: expected a key, found none");
    }

    @ParameterizedTest
    @CsvSource({"copy-on-write, 2", "merge-on-read, 2", "copy-on-write, 3"})
    void icebergRemovesTheOldRowsAndAddsTheNewInOneCommitEvenIfItsAnswerIsLost(
            String mode, int version, @TempDir Path folder) throws Exception {
        Topic stock = Topic.create("stock").send(0, "a", "{'n':1}").send(0, "b", "{'n':2}");
        Job job = LossyCatalog.jobIn(folder).model(PLAIN, stock).run();
        SPARK.sql("ALTER TABLE %s.%s SET TBLPROPERTIES ('write.merge.mode' = '%s', 'format-version' = '%d')"
                .formatted(job.namespace, stock, mode, version));
        stock.send(0, "a", "{'n':3}").send(0, "c", "{'n':4}");
        LossyCatalog.NEXT_ANSWER.set(new CommitFailedException("retried"));

        job.run();

        assertThat(LossyCatalog.NEXT_ANSWER).hasNullValue();
        assertThat(job.rows(stock, "_kafka.key, n")).containsExactly("a, 3", "b, 2", "c, 4");
        assertThat(job.table(stock + ".history").count()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    ALTER TABLE %s ALTER COLUMN m FIRST
                    ALTER TABLE %s ADD COLUMN note STRING
                    INSERT INTO %1$s SELECT 0, 0, NULL, struct(_kafka.topic, 0, -1L, _kafka.timestamp, 'b', _kafka.headers) FROM %1$s
                    """)
    void aChangeByHandJustBeforeAnUpsertCommitsSwapsNoColumnAndDoublesNoKey(String statement) throws Exception {
        Topic stock = Topic.create("stock").send(0, "a", "{'n':1,'m':2}");
        Job job = ICEBERG.job(PLAIN.replace("n INT", "'n INT, m INT'"), stock)
                .faulty()
                .run();
        stock.send(0, "a", "{'n':3,'m':4}").send(0, "b", "{'n':5,'m':6}");
        FaultyFormat.around = (table, commit) -> {
            FaultyFormat.heal();
            SPARK.sql(statement.formatted(job.namespace + "." + stock));
            commit.run();
        };

        job.run();

        assertThat(job.rows(stock, "_kafka.key, n, m")).containsExactly("a, 3, 4", "b, 5, 6");
    }

    @ParameterizedTest
    @CsvSource({"latest, messages, with", "messages, latest, without"})
    void aFilledTableRefusesAnotherView(String first, String second, String word) throws Exception {
        Topic stock = Topic.create("stock").send(0, "a", "{'n':1}");
        Job job = ICEBERG.job(PLAIN.replace("latest", first), stock).run();
        job.model(PLAIN.replace("latest", second), stock);

        assertThatThrownBy(job::run).hasMessageContaining("it was filled " + word + " view: latest");

        SPARK.sql("DELETE FROM " + job.namespace + "." + stock);
        stock.send(0, "b", "{'n':2}");
        job.run();
        stock.send(0, "c", "{'n':3}");
        assertThat(job.run().rows(stock, "n")).containsExactly("2", "3");
    }

    @ParameterizedTest
    @EnumSource
    void aRetryNeitherOverwritesANewerChangeNorBringsBackADeletedKey(Formats format) throws Exception {
        Topic stock = Topic.create("stock");
        Stream.of("a", "b", "c").forEach(key -> stock.send(0, key, "{'n':'none'}"));
        stock.send(0, "a", "{'n':1}").send(0, "b", null);
        Job job = format.job(PLAIN, stock).run();

        job.model(LENIENT, stock).ingest().retryErrors(SPARK);

        assertThat(job.rows(stock, "_kafka.key, n")).containsExactly("a, 1", "c, null");
        assertThat(job.rows("_errors", "offset")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aKillAtEachCommitChangesNothing(int commits) throws Exception {
        Topic stock = Topic.create("stock").send(0, "a", "{'n':1}").send(0, "b", "{'n':2}");
        Job job = ICEBERG.job(PLAIN, stock).run().faulty();
        stock.send(0, "a", null).send(0, "b", "oops").send(0, "c", "{'n':3}");
        FaultyFormat.dieAfter(commits);
        assertThatThrownBy(job::run).hasMessageContaining("killed");
        FaultyFormat.heal();

        job.loseCheckpoint().run();

        assertThat(job.rows(stock, "_kafka.key, n")).containsExactly("b, 2", "c, 3");
        assertThat(job.rows("_errors", "offset")).containsExactly("3");
    }

    @Test
    void aToastValueComesFromTheTableUnlessABadMessageMayHaveChangedIt() throws Exception {
        Topic docs = Topic.create("docs");
        change(docs, 0, 1, "c", 1, "'n':1,'doc':'long'");
        change(docs, 0, 2, "c", 2, "'n':1,'doc':'old'");
        change(docs, 0, 3, "u", 2, "'n':'none','doc':'new'");
        Job job = ICEBERG.job(DEBEZIUM, docs, "latest").run();
        change(docs, 0, 4, "u", 1, "'n':2,'doc':'" + TOAST + "','added':true");
        change(docs, 0, 5, "u", 2, "'n':2,'doc':'" + TOAST + "'");

        job.run();

        assertThat(job.rows(docs, "id, n, doc, _rescued"))
                .containsExactly("1, 2, long, {\"added\":true}", "2, 1, old, null");
        assertThat(job.rows("_errors", "offset, error"))
                .hasSize(2)
                .last()
                .asString()
                .contains("4, value: after.doc: expected the column's value");

        job.model(DEBEZIUM.replace(">'}", ">', options: {nullValue: none}}"), docs, "latest")
                .ingest()
                .retryErrors(SPARK);

        assertThat(job.rows(docs, "id, n, doc")).containsExactly("1, 2, long", "2, 2, new");
        assertThat(job.rows("_errors", "offset")).isEmpty();
    }

    @Test
    void aToastValueIsNotTakenFromARowThatMissedASchemaOrRescuedIt() throws Exception {
        Topic docs = Topic.create("docs");
        change(docs, 0, 1, "c", 1, "'doc':'long'");
        Job job = ICEBERG.job(DEBEZIUM.replace(", doc: STRING", ""), docs, "latest")
                .run();
        change(docs, 0, 2, "c", 2, "'doc':'old'");
        // Connect's wrapper, with a schema that the view cannot be made of.
        docs.send(
                0,
                "{'id':2}",
                "{'schema':{'type':'struct','fields':[{'field':'op','type':'int32'}]},'payload':{'op':1}}");
        change(docs, 0, 4, "u", 2, "'doc':'" + TOAST + "'");
        change(docs, 0, 5, "u", 1, "'doc':'" + TOAST + "'");

        job.model(DEBEZIUM.replace(">'}", ">', options: {envelope: debezium}}"), docs, "latest")
                .run();

        assertThat(job.rows(docs, "id, doc, _rescued")).containsExactly("1, null, {\"doc\":\"long\"}", "2, old, null");
        assertThat(job.rows("_errors", "offset")).containsExactly("2", "3", "4");
    }

    @Test
    void anUnknownEnvelopeIsABadMessageAndATableMayBeNotNull() throws Exception {
        Topic stock = Topic.create("stock")
                .send(0, "a", "{'n':1}")
                .send(0, "b", "{'n':2,'__deleted':'true'}")
                .send(0, "c", "{'n':3}")
                .send(0, "c", null);
        Job job = ICEBERG.job(PLAIN, stock);
        SPARK.sql("CREATE TABLE %s.%s (n INT NOT NULL) USING iceberg".formatted(job.namespace, stock));

        job.run();

        assertThat(job.rows(stock, "_kafka.key, n")).containsExactly("a, 1");
        assertThat(job.rows("_errors", "offset, error"))
                .singleElement()
                .asString()
                .startsWith("1, value: expected a plain value, found an envelope");
    }

    @Test
    void twoChangesThatNothingOrdersAreNotGuessedAt() throws Exception {
        long now = System.currentTimeMillis();
        Topic stock = Topic.create("stock", 2).send(0, now, Topic.bytes("a"), Topic.bytes("{'n':1}"));
        Job job = ICEBERG.job(PLAIN, stock).run();
        stock.send(1, now, Topic.bytes("a"), Topic.bytes("{'n':2}"));

        job.run();

        assertThat(job.rows(stock, "n")).containsExactly("1");
        assertThat(job.rows("_errors", "partition, error"))
                .containsExactly(
                        "1, key: expected a key whose last message is known, found another of the same time in partition 0");
    }

    @Test
    void aTopicThatWasMadeAgainOverrulesTheEarlierOne() throws Exception {
        Topic stock = Topic.create("stock")
                .send(0, "x", "{'n':0}")
                .send(0, "a", "{'n':1}")
                .send(0, "b", null);
        Job job = ICEBERG.job(PLAIN, stock).run();
        stock.delete();
        stock.created(1).send(0, "a", "{'n':2}").send(0, "b", "{'n':3}");

        job.loseCheckpoint().run();

        assertThat(job.rows(stock, "_kafka.key, n")).containsExactly("a, 2", "b, 3", "x, 0");
    }

    /** Keys move between partitions, and each partition is ingested at its own pace, so older changes often come later. */
    @ParameterizedTest
    @CsvSource({"ICEBERG, 1, 4", "DELTA, 2, 2"})
    void randomChangesInRandomBatchesGiveTheDatabase(Formats format, long seed, int batches) {
        Random random = new Random(seed);
        Topic docs = Topic.create("docs", 3);
        Map<Integer, String> database = new TreeMap<>();
        for (int lsn = 1; lsn <= 120; lsn++) {
            int id = random.nextInt(25);
            int partition = random.nextInt(3);
            if (lsn == 70) {
                docs.send(0, null, "{'op':'t','source':{'lsn':" + lsn + "}}");
                database.clear();
            } else if (database.containsKey(id) && random.nextInt(3) == 0) {
                change(docs, partition, lsn, "d", id, "'n':0");
                database.remove(id);
            } else {
                change(docs, partition, lsn, database.containsKey(id) ? "u" : "c", id, "'n':" + lsn);
                database.put(id, id + ", " + lsn);
            }
        }
        Job job = format.job(DEBEZIUM, docs, "latest");

        for (int batch = 1; batch < batches; batch++) {
            job.ingest()
                    .write(job.records()
                            .where("offset < element_at(array(%d, %d, %d), partition + 1)"
                                    .formatted(random.nextInt(45), random.nextInt(45), random.nextInt(45))));
        }
        job.ingest().write(job.records());

        assertThat(job.rows(docs, "id, n")).containsExactlyInAnyOrderElementsOf(database.values());
        assertThat(job.rows("_errors", "error")).isEmpty();
    }

    @Test
    void changesAreAppendedWithTheirOperation() throws Exception {
        Topic docs = Topic.create("docs");
        change(docs, 0, 1, "c", 1, "'n':1");
        change(docs, 0, 2, "d", 1, "'n':1");
        docs.send(0, "{'id':1}", null).send(0, null, "{'op':'t'}");
        Job job = ICEBERG.job(DEBEZIUM, docs, "changes").run();

        assertThat(job.columns(docs)).isEqualTo("id int, n int, doc string, _op, _rescued, _kafka");
        assertThat(job.rows(docs, "_kafka.offset, _op, id, n, _kafka.key"))
                .containsExactly("0, insert, 1, 1, {1}", "1, delete, 1, 1, {1}");
        assertThat(job.rows("_errors", "offset, error"))
                .singleElement()
                .asString()
                .startsWith("3, value: op: expected an insert, an update or a delete, found a TRUNCATE");
    }

    private static void change(Topic topic, int partition, int lsn, String op, int id, String fields) {
        topic.send(
                partition,
                "{'id':" + id + "}",
                "{'op':'%s','%s':{'id':%d,%s},'source':{'lsn':%d}}"
                        .formatted(op, op.equals("d") ? "before" : "after", id, fields, lsn));
    }
}
