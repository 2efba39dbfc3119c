package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.type.Type;
import dev.polytopic.validation.ValidationException;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
            {'anyOf':[{'type':'integer'},{'$ref':'#/$defs/none'}]}   | BIGINT
            {'anyOf':[{'type':'string','format':'date'},{'type':'string'}]} | STRING NOT NULL
            {'anyOf':[{'items':{'type':'integer'}},{'items':{'type':'number'}}]} | ARRAY<DOUBLE NOT NULL> NOT NULL
            {'properties':{'n':{'type':'integer'}},'oneOf':[{'properties':{'n':{'minimum':1}}},{'type':'object'}]} | STRUCT<n: BIGINT> NOT NULL
            {'type':'object','if':{},'then':{'properties':{'a':{'type':'integer'}}},'else':{'then':{'$ref':'#/$defs/a~1b c'}}} | STRUCT<a: BIGINT, id: BIGINT> NOT NULL
            {'properties':{'a':{'$anchor':'n','type':'integer'},'b':{'$ref':'#n'}}} | STRUCT<a: BIGINT, b: BIGINT> NOT NULL
            {'properties':{'a':{'id':'#n','type':'integer'},'b':{'$ref':'#n'}}} | STRUCT<a: BIGINT, b: BIGINT> NOT NULL
            {'$ref':'urn:x:n#/$defs/n','$defs':{'i':{'$id':'urn:x:n','$defs':{'n':{'$ref':'#/$defs/m'},'m':{'type':'boolean'}}}}} | BOOLEAN NOT NULL
            {'$ref':'https://example.com/s/root.json#/$defs/a~1b c/properties/id'} | BIGINT NOT NULL
            {'$ref':'root.json#/$defs/a~1b c/properties/id'}         | BIGINT NOT NULL
            {'oneOf':[{'allOf':[{'$ref':'#/properties/x'}],'properties':{'a':{'type':'boolean'}}}]} | STRUCT<a: BOOLEAN> NOT NULL
            """)
    void maps(String property, String type) {
        assertThat(Messages.of(format(property)).parsedType()).isEqualTo(Type.parse("x " + type));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'$ref':'other.json'}                         | the $ref "other.json" is neither in the schema
            {'type':'int'}                                | "int" is no type of JSON Schema
            {'type':}                                     | bad JSON Schema
            """)
    void namesWhatHasNoType(String property, String problem) {
        assertThatThrownBy(() -> Messages.of(format(property)).parsedType())
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining(problem);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'type':['string','integer']}        | STRING                | x is open: it allows values of several types | 5
            {'type':['string','integer']}        | STRING                | x is open: it allows values of several types | 'five'
            {'type':['number','array']}          | STRING                | x is open: it allows values of several types | [1.10,{'a':null}]
            {'type':['boolean','string']}        | STRING                | x is open: it allows values of several types | '12'
            {'items':[{'type':'string'}]}        | STRING                | x is open: it is a tuple                     | ['a',1]
            {'type':'array','prefixItems':[{}]}  | STRING                | x is open: it is a tuple                     | []
            {'items':{'$ref':'#'}}               | ARRAY<STRING> NOT NULL | x[] is open: a recursion closes here        | [{'x':[{'x':[]}]}]
            {'$ref':'#/properties/x'}            | STRING                | x is open: it has no type                    | {'a':1}
            {}                                   | STRING                | x is open: it has no type                    | '[not JSON'
            {'$ref':'http://json-schema.org/draft-07/schema#'} | STRING  | x is open: it holds a part of a JSON Schema  | true
            {'oneOf':[{'properties':{'a':{'const':1},'b':{'const':1}}},{'properties':{'a':{'items':{}}}}]} | STRUCT<a: STRING, b: BIGINT> NOT NULL | x.a is open: it allows values of several types | {'a':[1],'b':1}
            {'type':'object','if':{'properties':{'k':{'const':1}}},'then':{'properties':{'a':{'const':1}}}} | STRUCT<a: BIGINT, k: STRING> NOT NULL | x.k is open: it has no type | {'a':1,'k':'z'}
            """)
    void aFieldWithoutAnExactTypeIsOpenAndWritesBack(String property, String type, String note, String value) {
        Messages messages = Messages.of(format(property));
        String json = "{\"x\":" + value.replace('\'', '"') + "}";

        assertThat(messages.parsedType()).isEqualTo(Type.parse("x " + type));
        assertThat(BoundFormat.of(format(property), BindingPurpose.PARSING).notes())
                .containsExactly(note);
        assertThat(messages.serialize(messages.parse(json.getBytes(UTF_8))))
                .asString(UTF_8)
                .isEqualTo(json);
    }

    @Test
    void textThatAnOpenFieldDoesNotAllowIsNotWritten() {
        assertThatThrownBy(
                        () -> Messages.of(format("{'type':['number','array']}")).serialize(Map.of("x", "abc")))
                .hasMessage("x: expected the JSON text of this schema's array or number, found \"abc\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {}                                                        | STRING
            true                                                      | STRING
            {'enum':[1,2]}                                            | BIGINT
            {'type':['string','null']}                                | STRING
            {'type':'array','prefixItems':[{'type':'string'}]}        | STRING
            {'type':'array','items':[{'type':'integer'},{}]}          | STRING
            {'properties':{'a':{}},'examples':[{'type':'record'}]}    | a STRING
            {'type':'struct','fields':[{'name':'a','type':'integer'}]} | a INT
            type: integer                                             | type INT
            type: object                                              | MAP<STRING, STRING>
            """)
    void theLanguageIsToldFromTheText(String schema, String type) {
        assertThat(Messages.of(Json.format(schema.replace('\'', '"'))).parsedType())
                .isEqualTo(Type.parse(type));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'id':1}",
                "{'type':'array','items':'long'}",
                "{'type':'array','items':['int','null']}",
                "type: INT, id BIGNT"
            })
    void otherTextDoesNotPassForOne(String schema) {
        assertThatThrownBy(() ->
                        Messages.of(Json.format(schema.replace('\'', '"'))).parsedType())
                .hasMessageStartingWith("bad schema: ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'type':'integer'}                                | type.x=DECIMAL(20,0)   | DECIMAL(20,0) NOT NULL | 18446744073709551615
            {'type':'integer'}                                | type.X=STRING          | STRING NOT NULL        | 18446744073709551615
            {'items':{'type':'integer'}}                      | type.x=DECIMAL(20,0)   | ARRAY<DECIMAL(20,0) NOT NULL> NOT NULL | [18446744073709551615]
            {'items':{'properties':{'h':{'type':'integer'}}}} | type.x.h=DECIMAL(20,0) | ARRAY<STRUCT<h: DECIMAL(20,0)> NOT NULL> NOT NULL | [{"h":1}]
            {'items':[{'type':'integer'}]}                    | type.x=ARRAY<INT>      | ARRAY<INT>             | [1]
            {'$ref':'https://example.org/far.json'}           | type.x=STRING          | STRING                 | {"a":1}
            {'type':'number'}                                 | type.x=TIMESTAMP timestampUnit.x=seconds | TIMESTAMP NOT NULL | 15
            """)
    void oneFieldTakesAnotherType(String property, String options, String type, String value) {
        Messages messages = Messages.of(
                Reading.format(format(property).schema().orElseThrow().toText(), options));
        String json = "{\"x\":" + value + "}";

        assertThat(messages.parsedType()).isEqualTo(Type.parse("x " + type));
        assertThat(messages.serialize(messages.parse(json.getBytes(UTF_8))))
                .asString(UTF_8)
                .isEqualTo(json);
    }

    @Test
    void anIntegerPastBigintNamesTheOptionAndAWrongPathIsRefused() {
        Format format = format("{'items':{'properties':{'h':{'type':'integer'}}}}");

        assertThat(new Reading(format).of("{'x':[{'h':18446744073709551615}]}"))
                .contains("x[0].h: ", "set type.x.h to DECIMAL(38,0)");
        assertThatThrownBy(
                        () -> Messages.of(format.withOption("type.x.g", "INT")).parsedType())
                .hasMessageContaining("option type.x.g: x has no field \"g\"");
    }

    @Test
    void definitionsThatAllReferToEachOtherCloseAtOnce() {
        String all = IntStream.range(0, 30)
                .mapToObj(other -> "'p%d':{'$ref':'#/$defs/d%1$d'}".formatted(other))
                .collect(Collectors.joining(","));
        String definitions = IntStream.range(0, 30)
                .mapToObj(own -> "'d%d':{'properties':{'n':{'type':'integer'},%s}}".formatted(own, all))
                .collect(Collectors.joining(","));
        Reading reading =
                new Reading(Json.format(("{'$ref':'#/$defs/d0','$defs':{" + definitions + "}}").replace('\'', '"')));

        assertThat(reading.of("{'n':1,'p7':{'n':2}}")).isEqualTo("{\"n\":1,\"p7\":\"{\\\"n\\\":2}\"}");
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
                        + "'$id':'https://example.com/s/root.json','$defs':{'none':{'type':'null'},'a/b c':{'required':['id'],'properties':{'id':{'type':'integer'}}}}}")
                .replace('\'', '"'));
    }
}
