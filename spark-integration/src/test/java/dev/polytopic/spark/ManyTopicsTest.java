package dev.polytopic.spark;

import static dev.polytopic.spark.TestSpark.SPARK;
import static dev.polytopic.spark.TestSpark.model;
import static dev.polytopic.spark.TestSpark.shown;
import static dev.polytopic.spark.TestSpark.topic;
import static org.assertj.core.api.Assertions.assertThat;

import dev.polytopic.model.MultiTopicModel;
import dev.polytopic.model.TopicModel;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class ManyTopicsTest {
    private static final int TOPICS = 1000;

    /** The session has no fallback from generated code, so a method past Java's 64 KB would fail the query. */
    @Test
    void aThousandTopicsAreWrittenAndReadInGeneratedCode() {
        MultiTopicModel model = model(IntStream.range(0, TOPICS)
                .mapToObj(number -> topic("t" + number, "id BIGINT"))
                .toArray(TopicModel.Builder[]::new));

        TopicRecords records = MultiTopicReader.of(model)
                .decode(MultiTopicWriter.of(model)
                        .encode(SPARK.range(0, TOPICS, 1, 1).selectExpr("concat('t', id) AS topic", "id")));

        assertThat(shown(records.topic("t999"), "value.id")).containsExactly("999");
        List<Row> all = records.all().collectAsList();
        assertThat(all).hasSize(TOPICS).allSatisfy(row -> {
            String topic = row.getAs("topic");
            long id = row.<Row>getAs(topic).<Row>getAs("value").getLong(0);
            assertThat("t" + id).isEqualTo(topic);
        });
    }
}
