package dev.polytopic.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.convert.ColumnPath;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelTest {
    @Test
    void aModelNeedsATopic() {
        assertThatThrownBy(MultiTopicModel.of("m", List.of())::validate).hasMessage("the model has no topics");
    }

    @Test
    void validationReportsEveryProblemWithItsTopic() {
        List<TopicModel> topics = Stream.of(
                        topic("a"),
                        topic("a"),
                        topic("b.c"),
                        topic("b_c"),
                        topic("b-c"),
                        topic("no space"),
                        topic("d").replicas(0).pattern("(").keyFieldName("k.*"),
                        topic("e").compression(Compression.LZ4).config("compression.type", "gzip"),
                        topic("f").valueFieldsNames("x", "y"),
                        topic("g").key(Format.plaintext().withSchema("WHAT")))
                .map(TopicModel.Builder::build)
                .toList();
        assertThatThrownBy(MultiTopicModel.of("m", "topic", topics)::validate)
                .hasMessageContainingAll(
                        "10 problems",
                        "a: duplicate topic name",
                        "b_c: the name collides with b.c",
                        "b-c: its column b_c collides",
                        "no space: illegal topic name",
                        "d: replicas must be from 1",
                        "d: pattern is no regular expression",
                        "d keyFieldName: expected one column",
                        "e: compression and config's compression.type are both set",
                        "f value: the format holds one STRING",
                        "g key: bad schema");
    }

    @Test
    void aTopicDoesNotChangeWithItsBuilder() {
        TopicModel.Builder builder = topic("a").config("x", "1");
        TopicModel built = builder.build();
        builder.config("x", "2").alias("other");
        built.toBuilder().config("x", "3");
        assertThat(built.config()).isEqualTo(Map.of("x", "1"));
        assertThat(built.alias()).isEqualTo("a");
    }

    @Test
    void anUnknownTopicSuggestsTheNearest() {
        MultiTopicModel model = MultiTopicModel.of("m", List.of(topic("orders").build()));
        assertThatThrownBy(() -> model.topic("order")).hasMessageContaining("did you mean orders?");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.b.c            | [a, b, c]  | c
            a.b AS c         | [a, b]     | c
            `a.b`.`c``d`     | [a.b, c`d] | c`d
            `x as y`         | [x as y]   | x as y
            a as `b.c`       | [a]        | b.c
            first name       | [first name] | first name
            """)
    void readsAColumnPath(String text, String names, String writtenName) {
        assertThat(ColumnPath.parse(text).names()).hasToString(names);
        assertThat(ColumnPath.parse(text).writtenName()).isEqualTo(writtenName);
    }

    @ParameterizedTest
    @ValueSource(strings = {"*", "a.*"})
    void aStarMeansAllFields(String text) {
        assertThat(ColumnPath.parse(text).star()).isTrue();
        assertThat(ColumnPath.parse(text)).hasToString(text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a.", ".a", "a..b", "*.a", "a.* as b", "`a"})
    void refusesWhatIsNoColumnPath(String text) {
        assertThatThrownBy(() -> ColumnPath.parse(text)).hasMessageStartingWith("expected a column such as");
    }

    private static TopicModel.Builder topic(String name) {
        return TopicModel.builder(name, Format.plaintext());
    }
}
