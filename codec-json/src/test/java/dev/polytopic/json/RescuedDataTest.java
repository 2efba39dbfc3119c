package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.polytopic.message.Messages;
import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RescuedDataTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            id INT                        | {'id':1}                                    |
            id INT                        | {'id':1,'x':1.10,'y':null,'z':{'a':[1E+400]}} | {'x':1.10,'y':null,'z':{'a':[1E+400]}}
            id INT                        | {'x':{}}                                    | {'x':{}}
            u STRUCT<n: INT>, s STRING    | {'u':{'n':1,'age':3},'s':'a','t':'é'}       | {'u':{'age':3},'t':'é'}
            a ARRAY<STRUCT<n: INT>>       | {'a':[{'n':1},null,{'n':2,'x':1},{}]}       | {'a':[{},{},{'x':1},{}]}
            a ARRAY<STRUCT<n: INT>>       | {'a':[{'n':1}],'x':1}                       | {'x':1}
            a ARRAY<ARRAY<STRUCT<>>>      | {'a':[[{}],[{},{'x':1}]]}                   | {'a':[{},[{},{'x':1}]]}
            m MAP<STRING, STRUCT<n: INT>> | {'m':{'k':{'n':1},'l':{'x':2}}}             | {'m':{'l':{'x':2}}}
            m MAP<STRUCT<>, STRUCT<>>     | {'m':[[{'x':1},{'y':2}]]}                   | {'m':[[{'x':1},{'y':2}]]}
            id INT                        | {'id':1,'ID':2}                             | {'ID':2}
            id INT                        | {'id':1,'rest':'mine'}                      | {'rest':'mine'}
            """)
    void whatTheSchemaLacksIsKeptAndWrittenBack(String schema, String message, String rescued) {
        Messages messages = Messages.of(Reading.format(schema, "rescuedDataColumn=rest"));
        for (int round = 0; round < 2; round++) {
            Map<?, ?> value = (Map<?, ?>) messages.parse(bytes(message));

            assertThat(value.get("rest")).isEqualTo(rescued == null ? null : quoted(rescued));
            assertThat(messages.serialize(value)).asString(UTF_8).isEqualTo(quoted(message));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {'U':{'n':1,'x':2}}                              | {'u':{'x':2}}
            {'U':{'n':'no','x':2},'u':{'y':3}}               | {'U':{'n':'no','x':2},'u':{'y':3}}
            {'U':5,'u':{}}                                   | {'U':5}
            {'u':{'n':1}, /* c */ 'x':[ 1 ]}                 | {'x':[1]}
            {'schema':null,'payload':{'u':{'n':1},'x':2}}    | {'x':2}
            """)
    void nothingIsLostInAnySpelling(String message, String rescued) {
        Messages messages =
                Messages.of(Reading.format("u STRUCT<n: INT>", "rescuedDataColumn=rest allowComments=true"));

        assertThat(((Map<?, ?>) messages.parse(bytes(message))).get("rest")).isEqualTo(quoted(rescued));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {'id':2}        | id: expected rescued data that fits
            {'u':{'x':1}}   | u: expected rescued data that fits
            {'a':[{},{}]}   | a: expected rescued data that fits
            {'m':{'k':{}}}  | m: expected rescued data that fits
            [1]             | rest: expected a JSON object
            {'x':1,'x':2}   | rest: expected JSON text
            {'x':1},'y':2   | rest: expected JSON text
            """)
    void whatCannotBePutBackIsBad(String rescued, String error) {
        Messages messages = Messages.of(Reading.format(
                "id INT, u STRUCT<>, a ARRAY<STRUCT<>>, m MAP<STRING, STRUCT<>>", "rescuedDataColumn=rest"));

        assertThatThrownBy(() ->
                        messages.serialize(Map.of("id", 1, "a", List.of(), "m", Map.of(), "rest", quoted(rescued))))
                .isInstanceOf(BadMessageException.class)
                .hasMessageStartingWith(error);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ARRAY<INT>  | rescuedDataColumn=rest                    | must be a STRUCT
            REST STRING | rescuedDataColumn=rest                    | already has a field rest
            id INT      | rescuedDataColumn=rest unknownFields=fail | keep one
            """)
    void aFormatWithNoUseForItIsRefused(String schema, String options, String problem) {
        assertThatThrownBy(() -> Messages.of(Reading.format(schema, options)).parsedType())
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining(problem);
    }

    private static String quoted(String json) {
        return json.replace('\'', '"');
    }

    private static byte[] bytes(String json) {
        return quoted(json).getBytes(UTF_8);
    }
}
