package dev.polytopic.lakehouse;

import static dev.polytopic.lakehouse.Formats.ICEBERG;
import static dev.polytopic.lakehouse.Servers.SPARK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.ingest.Ingest;
import dev.polytopic.spark.errors.Counts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each message is stored exactly once. */
class OnceIT {
    private static final String IDS = "name: %s, value: {codec: json, schema: id INT}";
    private static final String LENIENT = "name: %s, value: {codec: json, schema: id INT, options: {nullValue: none}}";

    @AfterEach
    void heal() {
        FaultyFormat.heal();
    }

    /** The rerun has a model that reads the bad message, and every other time a new checkpoint. */
    @ParameterizedTest
    @CsvSource({"ICEBERG, 0", "ICEBERG, 1", "ICEBERG, 2", "DELTA, 2"})
    void aKillBetweenCommitsLosesAndDoublesNothing(Formats format, int commits) throws Exception {
        Topic one = Topic.create("one").send("{'id':1}", "{'id':'none'}");
        Topic other = Topic.create("other").send("{'id':2}");
        Job job = format.job(IDS + "\n" + IDS, one, other).faulty();
        FaultyFormat.dieAfter(commits);
        assertThatThrownBy(job::run).hasMessageContaining("killed");
        FaultyFormat.heal();
        other.send("{'id':3}");

        (commits % 2 == 0 ? job.loseCheckpoint() : job)
                .model(LENIENT + "\n" + IDS, one, other)
                .run();

        assertThat(job.rows(one, "_kafka.offset")).isEqualTo(commits == 0 ? List.of("0", "1") : List.of("0"));
        assertThat(job.rows("_errors", "offset")).isEqualTo(commits == 0 ? List.of() : List.of("1"));
        assertThat(job.rows(other, "id")).containsExactly("2", "3");
    }

    @ParameterizedTest
    @EnumSource
    void aSecondJobThatCommitsFirstDoublesNothing(Formats format) throws Exception {
        Topic orders = Topic.create("orders").send("{'id':1}", "oops", "{'id':2}");
        Job job = format.job(IDS, orders);
        Ingest second = job.ingest();
        Dataset<Row> firstMessage = job.records().where("offset = 0");
        FaultyFormat.around = (table, commit) -> {
            if (table.equals(orders.name())) {
                FaultyFormat.heal();
                second.write(firstMessage);
            }
            commit.run();
        };

        List<String> warnings = Job.warningsOf(job.faulty()::run);

        assertThat(warnings).anyMatch(warning -> warning.startsWith("The batch is written again"));
        assertThat(job.rows(orders, "id")).containsExactly("1", "2");
        assertThat(job.rows("_errors", "offset")).containsExactly("1");
    }

    @Test
    void aBackfillKeepsItsFilesBesideAStreamThatCommitsFirst() throws Exception {
        Topic orders = Topic.create("orders").send("{'id':1}");
        Job job = ICEBERG.job(IDS, orders);
        Ingest stream = job.ingest();
        FaultyFormat.around = (table, commit) -> {
            FaultyFormat.heal();
            orders.send("{'id':2}");
            stream.write(job.records().where("offset = 1"));
            commit.run();
        };

        assertThat(Job.warningsOf(() -> job.faulty().ingest().backfill(SPARK, orders.name(), Instant.EPOCH)))
                .isEmpty();
        assertThat(job.run().rows(orders, "id")).containsExactly("1", "2");
    }

    @Test
    void aKilledBatchIsRepeatedThoughOneOfItsTopicsIsGone() throws Exception {
        Topic kept = Topic.create("kept").send("{'id':1}");
        Topic doomed = Topic.create("doomed").send("{'id':2}");
        Job job = ICEBERG.job(IDS + "\n" + IDS, kept, doomed).faulty();
        FaultyFormat.dieAfter(0);
        assertThatThrownBy(job::run).hasMessageContaining("killed");
        FaultyFormat.heal();
        doomed.delete();

        assertThat(Job.warningsOf(job::run))
                .anyMatch(warning -> warning.startsWith("The topic " + doomed + " was deleted"));
        assertThat(job.rows(kept, "id")).containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCommitWhoseAnswerIsLostCountsOnce(boolean saysItFailed, @TempDir Path folder) throws Exception {
        Topic orders = Topic.create("orders");
        Job job = LossyCatalog.jobIn(folder).model(IDS, orders).run();
        orders.send("{'id':1}");
        LossyCatalog.NEXT_ANSWER.set(
                saysItFailed
                        ? new org.apache.iceberg.exceptions.CommitFailedException("retried")
                        : new org.apache.iceberg.exceptions.CommitStateUnknownException(new IOException("reset")));

        job.run();

        assertThat(LossyCatalog.NEXT_ANSWER).hasNullValue();
        assertThat(job.rows(orders, "id")).containsExactly("1");
    }

    @ParameterizedTest
    @EnumSource
    void theOffsetsOutliveCompactionAndTheHistory(Formats format) throws Exception {
        Topic orders = Topic.create("orders").send("{'id':1}", "{'id':2}");
        Job job = format.job(IDS, orders).option("maxOffsetsPerTrigger", "1").run();
        String table = job.namespace + "." + orders;
        if (format == ICEBERG) {
            SPARK.sql("CALL lake.system.rewrite_data_files(table => '" + table
                    + "', options => map('rewrite-all', 'true'))");
            SPARK.sql("CALL lake.system.expire_snapshots('" + table + "', TIMESTAMP '2100-01-01 00:00:00', 1)");
        } else {
            SPARK.sql("ALTER TABLE " + table + " SET TBLPROPERTIES ('delta.checkpointInterval' = '1')");
            SPARK.sql("OPTIMIZE " + table);
            Path log = Servers.HOME.resolve(
                    "delta/" + job.namespace.replaceAll(".*\\.", "") + ".db/" + orders + "/_delta_log");
            for (int version = 0; version <= 2; version++) {
                Files.delete(log.resolve("%020d.json".formatted(version)));
            }
        }
        orders.send("{'id':3}");

        job.option("maxOffsetsPerTrigger", null).loseCheckpoint().run();

        assertThat(job.rows(orders, "id")).containsExactly("1", "2", "3");
    }

    @Test
    void offsetsThatKafkaHasDeletedAreReported() throws Exception {
        Topic orders = Topic.create("orders").send("{'id':1}");
        Job job = ICEBERG.job(IDS, orders).run();
        orders.send("{'id':2}", "{'id':3}", "{'id':4}").deleteBefore(3);
        String loss = "Kafka has deleted the offsets 1..2 of " + orders + "-0, which no table has";

        assertThatThrownBy(job.loseCheckpoint()::run).hasMessageContaining(loss);
        assertThat(Job.warningsOf(job.option("failOnDataLoss", "false")::run)).contains(loss);
        assertThat(job.rows(orders, "id")).containsExactly("1", "4");
    }

    @Test
    void aTopicThatWasMadeAgainIsReportedAndTakenWhole() throws Exception {
        Topic orders = Topic.create("orders").send("{'id':1}", "oops");
        Job job = ICEBERG.job(IDS, orders).run();
        orders.delete();
        orders.created(1).send("{'id':2}", "{'id':3}");

        assertThatThrownBy(job::run).hasMessageContaining("deleted and made again");
        assertThatThrownBy(() -> Ingest.to(job.namespace)
                        .option("model", "topics: [{" + IDS.formatted(orders) + "}]")
                        .write(job.records()))
                .hasMessageContaining("probably deleted and made again");
        assertThat(Job.warningsOf(job.loseCheckpoint()::run))
                .anyMatch(warning -> warning.contains(orders + " was deleted and made again"));
        assertThat(job.rows(orders, "id")).containsExactly("1", "2", "3");
    }

    @Test
    void aBackfillTakesWhatWasSkippedAndNothingTwice() throws Exception {
        Topic orders = Topic.create("orders");
        long now = System.currentTimeMillis();
        IntStream.range(0, 4).forEach(id -> orders.send(0, now + id, null, Topic.bytes("{'id':" + id + "}")));
        Job job = ICEBERG.job(IDS, orders)
                .option("startingTimestamp", Long.toString(now + 3))
                .run();
        orders.send("{'id':4}", "oops");
        job.option("startingTimestamp", null)
                .option("startingOffsets", "latest")
                .loseCheckpoint()
                .run();
        orders.send("{'id':6}");

        assertThat(Job.warningsOf(job::run))
                .anyMatch(warning -> warning.startsWith("The offsets 4..5 of " + orders + "-0 were skipped"));
        assertThat(job.ingest().backfill(SPARK, orders.name(), Instant.ofEpochMilli(now + 1)))
                .isEqualTo(Map.of(orders.name(), new Counts(3, 0, 1)));
        assertThat(job.ingest().backfill(SPARK, orders.name(), Instant.ofEpochMilli(now + 1)))
                .isEmpty();
        assertThat(job.rows(orders, "id")).containsExactly("1", "2", "3", "4", "6");
        assertThat(job.rows("_errors", "offset")).containsExactly("5");
    }

    @ParameterizedTest
    @EnumSource
    void aRetryThatIsKilledMovesEachMessageOnce(Formats format) throws Exception {
        Topic orders = Topic.create("orders").send("{'id':'none'}", "oops", "{'id':3}");
        Job job = format.job(IDS, orders).run().model(LENIENT, orders).faulty();
        FaultyFormat.dieAfter(1);
        assertThatThrownBy(() -> job.ingest().retryErrors(SPARK)).hasMessageContaining("killed");
        FaultyFormat.heal();

        job.ingest().retryErrors(SPARK);
        job.loseCheckpoint().run();

        assertThat(job.rows(orders, "id, _kafka.offset")).containsExactly("3, 2", "null, 0");
        assertThat(job.rows("_errors", "string(value)")).containsExactly("oops");
    }

    @Test
    void aRetriedMessageOfAnUnknownTopicIsNotTakenAgain() throws Exception {
        Topic orders = Topic.create("orders").send("{'id':1}");
        Job job = ICEBERG.job(IDS, Topic.create("other"))
                .option("subscribePattern", orders.name())
                .run();

        assertThat(job.model(IDS, orders).ingest().retryErrors(SPARK))
                .isEqualTo(Map.of(orders.name(), new Counts(1, 0, 0)));
        job.loseCheckpoint().run();

        assertThat(job.rows(orders, "id")).containsExactly("1");
        assertThat(job.rows("_errors", "offset")).isEmpty();
    }
}
