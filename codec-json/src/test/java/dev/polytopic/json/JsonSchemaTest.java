package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonSchemaTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'type':'integer'}                                       | BIGINT NOT NULL
            {'type':['null','integer'],'connect.type':'int16'}       | SMALLINT
            {'type':['integer','number']}                            | DOUBLE NOT NULL
            {'type':'number','multipleOf':0.01}                      | DECIMAL(38,2) NOT NULL
            {'oneOf':[{'type':'null'},{'type':'string','format':'date'}]} | DATE
            {'type':'string','format':'date-time','nullable':true}   | TIMESTAMP
            {'type':'string','oneOf':[{'const':'a'},{'const':'b'}]}  | STRING NOT NULL
            {'enum':[1,2,null]}                                      | BIGINT
            true                                                     | STRING
            {'type':'array'}                                         | ARRAY<STRING> NOT NULL
            {'items':{'type':'boolean'}}                             | ARRAY<BOOLEAN NOT NULL> NOT NULL
            {'type':'object'}                                        | MAP<STRING, STRING> NOT NULL
            {'type':'object','patternProperties':{'^a':{'type':'number'}},'additionalProperties':false} | MAP<STRING, DOUBLE NOT NULL> NOT NULL
            {'$ref':'#/$defs/a~1b%20c'}                              | STRUCT<id: BIGINT NOT NULL> NOT NULL
            {'allOf':[{'$ref':'#/$defs/a~1b c'},{'properties':{'in':{'$ref':'#/$defs/a~1b c'}}}]} | STRUCT<in: STRUCT<id: BIGINT NOT NULL>, id: BIGINT NOT NULL> NOT NULL
            {'type':'object','anyOf':[{'$ref':'#/$defs/a~1b c'},{'properties':{'b':{}}}]} | STRUCT<id: BIGINT, b: STRING> NOT NULL
            {'properties':{'a':{}},'oneOf':[{'required':['a']}]}     | STRUCT<a: STRING> NOT NULL
            {'type':'integer','title':'org.apache.kafka.connect.data.Date'} | DATE NOT NULL
            """)
    void maps(String property, String type) {
        assertThat(Messages.of(format(property)).parsedType()).isEqualTo(Type.parse("x " + type));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'type':['string','integer']}                 | at x: it allows values of several types
            {'items':[{'type':'string'}]}                 | at x: it is a tuple
            {'items':{'$ref':'#'}}                        | at x[].x: it is recursive
            {'$ref':'#/properties/x'}                     | leads in a circle
            {'$ref':'other.json'}                         | the $ref "other.json" is neither in the schema
            {'type':'int'}                                | "int" is no type of JSON Schema
            {'type':'object','then':{'properties':{'a':{}}}} | only then or else declares
            {'type':}                                     | bad JSON Schema
            """)
    void namesWhatHasNoType(String property, String problem) {
        assertThatThrownBy(() -> Messages.of(format(property)).parsedType())
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining(problem);
    }

    @Test
    void aSchemaThatDoublesAtEachLevelIsRefused() {
        String levels = IntStream.range(0, 40)
                .mapToObj(level -> "'d%d':{'properties':{'a':{'$ref':'#/d%d'},'b':{'$ref':'#/d%2$d'}}}"
                        .formatted(level, level + 1))
                .collect(Collectors.joining(","));
        Format format = Json.format(("{'$ref':'#/d0'," + levels + ",'d40':{}}").replace('\'', '"'));

        assertThatThrownBy(() -> Messages.of(format).parsedType()).hasMessageContaining("too large");
    }

    @Test
    void whatIsWrittenFollowsTheSchema() {
        Messages messages = Messages.of(format("{'type':['number','null']}"));

        assertThat(messages.serialize(Map.of())).asString(UTF_8).isEqualTo("{\"x\":null}");
        assertThatThrownBy(() -> messages.serialize(Map.of("x", Double.NaN)))
                .hasMessageStartingWith("x: expected a JSON Schema number, found NaN");
    }

    private static Format format(String property) {
        return Json.format(("{'type':'object','required':['x'],'properties':{'x':" + property + "},"
                        + "'$defs':{'a/b c':{'required':['id'],'properties':{'id':{'type':'integer'}}}}}")
                .replace('\'', '"'));
    }
}
