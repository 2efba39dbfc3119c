package dev.polytopic.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.polytopic.format.Format;
import dev.polytopic.schema.SchemaSource;
import dev.polytopic.validation.ValidationException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFileTest {
    private static final String SHOP = """
            name: café
            topicNameField: topic
            topics:
              - name: orders.eu
                partitions: 3
                replicas: 2
                compression: ZSTD
                keyFieldName: order.id
                valueFieldsNames: [order.total as total]
                headersFieldName: tags
                partitionFieldName: shard
                config: {retention.ms: 1000}
                key: {codec: binary}
                value: {codec: plaintext, schemaFile: schemas/total.ddl, options: {locale: no}}
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsEverySettingFromAFileSavedOnWindows(Charset charset) throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("schemas")).resolve("total.ddl"), "DOUBLE");
        Path file = Files.writeString(folder.resolve("shop.yaml"), "\uFEFF" + SHOP.replace("\n", "\r\n"), charset);

        MultiTopicModel model = MultiTopicModel.load(file);
        model.validate();

        assertThat(model.name()).isEqualTo("café");
        assertThat(model.topicNameField()).contains("topic");
        TopicModel topic = model.topic("orders.eu");
        assertThat(topic.alias()).isEqualTo("orders_eu");
        assertThat(topic.partitions()).contains(3);
        assertThat(topic.replicas()).contains(2);
        assertThat(topic.compression()).contains(Compression.ZSTD);
        assertThat(topic.keyFieldName()).contains("order.id");
        assertThat(topic.valueFieldsNames()).containsExactly("order.total as total");
        assertThat(topic.headersFieldName()).contains("tags");
        assertThat(topic.partitionFieldName()).contains("shard");
        assertThat(topic.config()).isEqualTo(Map.of("retention.ms", "1000"));
        assertThat(topic.key().map(Format::codec)).contains("binary");
        assertThat(topic.value().schema().map(SchemaSource::toText)).contains("DOUBLE");
        assertThat(topic.value().options()).isEqualTo(Map.of("locale", "no"));
    }

    @Test
    void readsJsonWithTabsAndEscapes() {
        MultiTopicModel model = read(
                "{\n\t\"name\":\"a\\/\\u00e9\",\n\t\"topics\":[{\"name\":\"t\",\"value\":{\"codec\":\"binary\"}}]\n}");
        assertThat(model.name()).isEqualTo("a/é");
        assertThat(model.topic("t").topicDataType()).isEqualTo("binary");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ${SET}         | a$1: b
            x-${UNSET:-d}  | x-d
            ${EMPTY:-d}    | d
            ${SET:-d}      | a$1: b
            $${SET}        | ${SET}
            """)
    void readsTheEnvironment(String written, String value) {
        assertThat(read("name: " + written + "\ntopics: []").name()).isEqualTo(value);
    }

    @Test
    void topicsShareSettingsThroughAnchors() {
        MultiTopicModel model = read("""
                topics:
                  - &first {name: a, partitions: 2, value: {codec: binary}}
                  - {<<: *first, name: b}
                """);
        assertThat(model.name()).isEqualTo("shop");
        assertThat(model.topic("b").partitions()).contains(2);
    }

    @Test
    void reportsEveryProblemAtOnceInTheOrderOfItsLine() {
        ValidationException failure = catchThrowableOfType(ValidationException.class, () -> read("""
                name: ${UNSET}
                topics:
                  - name: a
                    partitons: 3
                    replicas: many
                    value: {codec: plaintxt}
                  - name: b
                    partitions: 0
                    partitions: 0
                    value: {codec: binary, schemaFile: gone.ddl}
                  - name: c
                  - name: d
                    value: {codec: plaintext, options: {locale: de, LOCALE: fr}}
                """));
        assertThat(failure.problems()).hasSize(9);
        assertThat(failure.getMessage())
                .containsSubsequence(
                        "shop.yaml line 1: the environment variable UNSET is not set",
                        "shop.yaml line 4: unknown key \"partitons\"; did you mean partitions?",
                        "shop.yaml line 5: replicas: expected a whole number, found \"many\"",
                        "shop.yaml line 9: duplicate key partitions",
                        "shop.yaml line 10: cannot read",
                        "shop.yaml line 11: the key value is missing",
                        "shop.yaml line 13: duplicate option LOCALE",
                        "b: partitions must be at least 1",
                        "a value: unknown codec \"plaintxt\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''               | shop.yaml is empty
            just text        | line 1: the model: expected keys with values, found one value
            topics: [[a]]    | an item of topics: expected keys with values, found a list
            connection: secret | connection: expected keys with values, found one value
            topics: a        | line 1: topics: expected a list
            name: [a]        | name: expected one value
            password: "secret | neither YAML nor JSON
            name: STRUCT<a: INT> | quote a value that holds a colon
            topics: [{name: a, value: {codec: json, schema: "a INT", b INT}}] | unknown key "b INT"
            """)
    void aFileThatIsNoModelSaysWhy(String text, String message) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            [null, string]                           | ["null","string"]
            {"type": "array", "items": ["null", "int"]} | {"type":"array","items":["null","int"]}
            {fields: [{type: [null, int], default: null}]} | {"fields":[{"type":["null","int"],"default":null}]}
            {default: {type: null, n: [1, -0.0, "1", true]}} | {"default":{"type":null,"n":[1,-0.0,"1",true]}}
            {doc: "${SET}", size: 16}                | {"doc":"a$1: b","size":16}
            """)
    void anInlineSchemaBecomesJson(String schema, String json) {
        assertThat(withSchema(schema).topic("t").value().schema().map(SchemaSource::toText))
                .contains(json);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            &self {items: *self}    | the schema contains itself
            {type: int, type: long} | the schema has the duplicate key type
            {default: .inf}         | JSON has no number .inf
            """)
    void aSchemaThatIsNoJsonIsRefused(String schema, String message) {
        assertThatThrownBy(() -> withSchema(schema)).hasMessageStartingWith("shop.yaml line 5: " + message);
    }

    private MultiTopicModel withSchema(String schema) {
        return read("topics:\n  - name: t\n    value:\n      codec: avro\n      schema: " + schema);
    }

    private MultiTopicModel read(String text) {
        return new ModelFile(folder.resolve("shop.yaml").toUri(), Map.of("SET", "a$1: b", "EMPTY", "")::get).read(text);
    }

    @Test
    void aSchemaThatCommasCutShortIsOneProblem() {
        assertThatThrownBy(() -> read("topics: [{name: a, value: {codec: binary, schema: INT, total DECIMAL(9,2)}}]"))
                .hasMessage(
                        "shop.yaml line 1: schema: within {...} a comma ends the value, so put the value in quotes");
    }

    @Test
    void aLineOutOfStepIsNamed() {
        assertThatThrownBy(() -> read("topics:\n  - name: a\n   value: {codec: binary}"))
                .hasMessageContainingAll("line 3", "check the line's indentation");
    }

    @Test
    void whatCopyingBringsAlongIsNamed() {
        assertThatThrownBy(() -> read("name:\u00a0shop\ntopics: []"))
                .hasMessageContaining("line 1 has a no-break space");
        assertThatThrownBy(() -> read("```yaml\ntopics: []")).hasMessageEndingWith("'`' that cannot start any token.");
    }
}
