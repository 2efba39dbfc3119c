package dev.polytopic.spark;

import static dev.polytopic.spark.TestKafka.ADMIN;
import static dev.polytopic.spark.TestKafka.KAFKA;
import static dev.polytopic.spark.TestKafka.get;
import static dev.polytopic.spark.TestKafka.newTopic;
import static dev.polytopic.spark.TestKafka.send;
import static dev.polytopic.spark.TestKafka.unique;
import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.drain;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.topic;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.polytopic.kafka.internal.Clients;
import dev.polytopic.kafka.internal.monitor.ProgressGroup;
import dev.polytopic.kafka.internal.monitor.QueryMonitor;
import dev.polytopic.kafka.internal.monitor.Series;
import dev.polytopic.kafka.internal.monitor.TopicMetric;
import dev.polytopic.spark.offsets.OffsetStore;
import dev.polytopic.spark.offsets.Offsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamReader;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryProgress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MonitoringTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final String group = unique("group");

    @TempDir
    Path folder;

    @Test
    void theGroupIsToldOfTheLastBatchAndNeverObeyed() throws Exception {
        String topic = newTopic("told", "1", "x", null);
        get(ADMIN.alterConsumerGroupOffsets(group, Map.of(first(topic), new OffsetAndMetadata(2)))
                .all());

        StreamingQueryProgress[] progress = drain(
                        source(topic)
                                .option("maxOffsetsPerTrigger", "2")
                                .load()
                                .writeStream()
                                .format("noop"),
                        folder)
                .recentProgress();

        assertThat(offsetsOfGroup()).isEqualTo(Map.of(first(topic), 3L));
        ConsumerGroupDescription described =
                get(ADMIN.describeConsumerGroups(List.of(group)).all()).get(group);
        assertThat(described.members()).isEmpty();
        assertThat(figuresIn(progress[0], topic).toString()).startsWith("{\"rows\":1,\"bad\":1,\"lag\":1,");
        assertThat(figuresIn(progress[1], topic).toString()).startsWith("{\"rows\":2,\"bad\":1,\"lag\":0,");
        assertThat(shown(topic)).isEmpty();
        assertThatThrownBy(OffsetStore.consumerGroup(KAFKA, group)::load)
                .hasMessageContaining("is another job's progressGroup");
    }

    @Test
    void aBatchCountsOnceIfItIsReadAgainAndNotAtAllIfItFails() throws Exception {
        String topic = newTopic("again");
        long anHourAgo = System.currentTimeMillis() - Duration.ofHours(1).toMillis();
        send(new ProducerRecord<>(topic, 0, anHourAgo, null, TestKafka.bytes("1")));
        send(new ProducerRecord<>(topic, 0, anHourAgo - 600_000, null, TestKafka.bytes("2")));
        Dataset<Row> raw = source(topic).option("view", "raw").load();
        VoidFunction2<Dataset<Row>, Long> failing = (batch, id) -> {
            throw new IllegalStateException("the sink lost " + batch.count());
        };
        VoidFunction2<Dataset<Row>, Long> again = (batch, id) -> {
            assertThatThrownBy(() -> batch.selectExpr("assert_true(offset = 0)").collectAsList())
                    .hasMessageContaining("is not true");
            assertThat(batch.count()).isEqualTo(batch.collectAsList().size());
        };

        assertThatThrownBy(() -> drain(raw.writeStream().foreachBatch(failing), folder))
                .hasMessageContaining("the sink lost 2");
        assertThat(offsetsOfGroup()).isEmpty();
        assertThat(shown(topic)).isEmpty();

        JsonNode figures =
                figuresIn(drain(raw.writeStream().foreachBatch(again), folder).recentProgress()[0], topic);
        assertThat(figures.path("rows").asLong()).isEqualTo(2);
        assertThat(figures.path("newestMessageAgeSeconds").asDouble()).isBetween(3600.0, 3900.0);
        assertThat(offsetsOfGroup()).isEqualTo(Map.of(first(topic), 2L));
    }

    @Test
    void aGroupWithMembersIsLeftAloneAlsoWhileTheyRestart() throws Exception {
        String topic = newTopic("shared", "1", "2");
        StreamingQuery query;
        try (KafkaConsumer<byte[], byte[]> member = Clients.consumer(KAFKA.withProperty("group.id", group))) {
            member.subscribe(List.of(topic));
            await().atMost(PATIENCE)
                    .pollInSameThread()
                    .until(() -> !member.poll(Duration.ofMillis(100)).isEmpty());
            member.commitSync(Map.of(first(topic), new OffsetAndMetadata(1)));
            List<String> warnings = new CopyOnWriteArrayList<>();
            Logger log = Logger.getLogger(ProgressGroup.class.getName());
            log.setFilter(entry -> warnings.add(entry.getMessage()));
            query = source(topic).load().writeStream().format("noop").start();
            await().atMost(PATIENCE).until(() -> !warnings.isEmpty());
            log.setFilter(null);
            assertThat(warnings.get(0)).contains(group, "consumers use it");
        }
        send(topic, "3");
        query.processAllAvailable();
        query.stop();

        assertThat(offsetsOfGroup()).isEqualTo(Map.of(first(topic), 1L));
    }

    @Test
    void anIncrementalReadsGroupIsLeftAlone() throws Exception {
        String topic = newTopic("incremental", "1", "2");
        OffsetStore store = OffsetStore.consumerGroup(KAFKA, group);
        Offsets state = new Offsets(Map.of(topic, new Offsets.Topic("id", Map.of(0, 1L))));
        store.commit(store.load(), state);

        StreamingQuery query = drain(source(topic).load().writeStream().format("noop"), folder);

        assertThat(query.recentProgress()[0].numInputRows()).isEqualTo(2);
        assertThat(store.load()).isEqualTo(state);
    }

    @Test
    void theLagGrowsWhileABatchHangs() throws Exception {
        String topic = newTopic("hanging", "1");
        CountDownLatch never = new CountDownLatch(1);
        StreamingQuery query = source(topic)
                .load()
                .writeStream()
                .foreachBatch((VoidFunction2<Dataset<Row>, Long>) (batch, id) -> never.await())
                .start();
        try {
            await().atMost(PATIENCE)
                    .until(() -> Long.valueOf(1).equals(shown(topic).get(TopicMetric.LAG)));
            send(topic, "2", "3");
            await().atMost(PATIENCE)
                    .until(() -> Long.valueOf(3).equals(shown(topic).get(TopicMetric.LAG)));
        } finally {
            query.stop();
        }
        assertThat(shown(topic)).isEmpty();
    }

    @Test
    void theJavaReaderReportsTheTopicsThatItsQueryUses() throws Exception {
        String used = newTopic("used", "1", "x", "3");
        String unused = newTopic("unused", "1");
        StreamingQuery query = MultiTopicReader.of(KAFKA, model(topic(used, "INT"), topic(unused, "INT")))
                .option("progressGroup", group)
                .readStream(SPARK)
                .topic(used)
                .writeStream()
                .format("noop")
                .queryName(used + " job")
                .start();
        try {
            await().atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(shown(used))
                            .containsAllEntriesOf(
                                    Map.of(TopicMetric.ROWS, 2L, TopicMetric.BAD, 1L, TopicMetric.LAG, 0L)));
            assertThat(shown(unused)).isEmpty();
            assertThat(QueryMonitor.allSeries()).extracting(Series::query).containsOnly(used + " job");
        } finally {
            query.stop();
        }
        assertThat(offsetsOfGroup()).isEqualTo(Map.of(first(used), 3L));
    }

    @Test
    void theJavaReadersMicroBatchCountsOnceHoweverManyActionsItsSinkTakes() throws Exception {
        String topic = newTopic("cached", "1", "x", "3");
        StreamingQuery query = MultiTopicReader.of(KAFKA, model(topic(topic, "INT")))
                .readStream(SPARK)
                .foreachBatch((batch, id) -> assertThat(batch.all().count())
                        .isGreaterThan(batch.errors().count()))
                .start();
        try {
            await().atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(shown(topic))
                            .containsAllEntriesOf(
                                    Map.of(TopicMetric.ROWS, 2L, TopicMetric.BAD, 1L, TopicMetric.LAG, 0L)));
        } finally {
            query.stop();
        }
    }

    private DataStreamReader source(String topic) {
        return SPARK.readStream()
                .format("polytopic")
                .option("kafka.bootstrap.servers", KAFKA.bootstrapServers())
                .options(Map.of("topic", topic, "value.codec", "json", "value.schema", "INT", "progressGroup", group));
    }

    /** By the call that {@code kafka-consumer-groups} makes. */
    private Map<TopicPartition, Long> offsetsOfGroup() {
        return get(ADMIN.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()).entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, entry -> entry.getValue().offset()));
    }

    private static TopicPartition first(String topic) {
        return new TopicPartition(topic, 0);
    }

    private static Map<TopicMetric, Number> shown(String topic) {
        return QueryMonitor.allSeries().stream()
                .filter(series -> series.topic().equals(topic))
                .collect(Collectors.toMap(
                        Series::metric, series -> series.value().get()));
    }

    private static JsonNode figuresIn(StreamingQueryProgress progress, String topic) throws Exception {
        return new ObjectMapper()
                .readTree(progress.sources()[0].metrics().get("metricsByTopic"))
                .path(topic);
    }
}
