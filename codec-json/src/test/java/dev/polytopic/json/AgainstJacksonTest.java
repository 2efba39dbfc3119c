package dev.polytopic.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.polytopic.codec.Headers;
import dev.polytopic.format.Format;
import dev.polytopic.internal.binding.BindingPurpose;
import dev.polytopic.internal.binding.BoundFormat;
import dev.polytopic.message.Messages;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.internal.JavaValueWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The parser takes values from the message's own bytes, so it is held to the text that Jackson gives for them. */
class AgainstJacksonTest {
    private static final JsonFactory JACKSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_SINGLE_QUOTES, JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .build();
    private static final String DOCUMENT = """
            { "a" : [ -1.50e+3,0, true , null,"a long text \\u00e9\\t\\\\ é" ] ,'b\\n':/* c */{"c":'d"', "e" :\t-0},"f":"g"}
            """;
    private static final String STANDARD = """
        {"a":[-1.50e+3,0,10.5,2E7,true,false,null,"a long text \\u00e9\\t\\\\ é",[],{}],"b": {"c":"d\\"", "e" :\t-0},"f":""}
        """;
    private static final String WRAPPER = """
            {"schema":{"type":"struct","fields":[{"field":"a","type":"int64","name":"io.debezium.time.Timestamp"},
            {"field":"b","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}},
            {"field":"f","name":"io.debezium.data.VariableScaleDecimal"}]},
            "payload":{"a":1790000000000000000,"b":"BNI=","f":{"scale":1,"value":"AQ=="}}}
            """;
    private static final String NOISE = "{}[]\"'\\/*:, \n\t019eE+-.utnaé";

    private final Random random = new Random(1);

    @ParameterizedTest
    @ValueSource(strings = {DOCUMENT, STANDARD})
    void changedDocumentsAreAcceptedAndReadAlike(String document) {
        Messages messages = Messages.of(Reading.format("STRING", "allowComments=true allowNonNumericNumbers=false"));
        int accepted = 0;
        for (int trial = 0; trial < 20_000; trial++) {
            String json = "[" + changed(document) + "]";
            Optional<List<String>> expected = tokens(json);

            Optional<String> copy = parse(messages, json).map(String.class::cast);

            assertThat(copy.isPresent()).as(json).isEqualTo(expected.isPresent());
            assertThat(copy.flatMap(AgainstJacksonTest::tokens)).as(json).isEqualTo(expected);
            accepted += copy.isPresent() ? 1 : 0;
        }
        assertThat(accepted).isBetween(2000, 18_000);
    }

    @Test
    void whatAParserRemembersChangesNoValue() {
        Format format = Reading.format("a STRING, b STRING, f STRING", "allowComments=true");
        Messages warm = Messages.of(format);
        BoundFormat bound = BoundFormat.of(format, BindingPurpose.PARSING);
        for (int trial = 0; trial < 6000; trial++) {
            String json = changed(List.of(DOCUMENT, STANDARD, WRAPPER).get(trial % 3));
            Optional<Object> fresh = attempt(() -> JavaValueWriter.collect(
                    bound.type(), out -> bound.newParser().parse(json.getBytes(UTF_8), Headers.NONE, out)));

            assertThat(parse(warm, json)).as(json).isEqualTo(fresh);
        }
    }

    @Test
    void nestingAroundTheWidthOfALongIsReadWhole() {
        Messages messages = Messages.of(Json.format("STRING"));
        for (int pairs = 29; pairs < 35; pairs++) {
            String json = "{\"a\":[".repeat(pairs) + "1" + "],\"b\":2}".repeat(pairs);
            assertThat(parse(messages, json)).contains(json);
            assertThat(parse(messages, "[" + json + "]")).contains("[" + json + "]");
            assertThat(parse(messages, "[" + json + "}")).isEmpty();
        }
    }

    private String changed(String json) {
        StringBuilder text = new StringBuilder(json);
        for (int changes = random.nextInt(3); changes > 0; changes--) {
            int at = random.nextInt(text.length());
            String noise = random.nextInt(4) == 0 ? "" : String.valueOf(NOISE.charAt(random.nextInt(NOISE.length())));
            text.replace(at, at + random.nextInt(2), noise);
        }
        return text.toString();
    }

    private static Optional<Object> parse(Messages messages, String json) {
        return attempt(() -> messages.parse(json.getBytes(UTF_8)));
    }

    private static Optional<Object> attempt(Supplier<Object> parsing) {
        try {
            return Optional.of(parsing.get());
        } catch (BadMessageException bad) {
            return Optional.empty();
        }
    }

    private static Optional<List<String>> tokens(String json) {
        List<String> tokens = new ArrayList<>();
        try (JsonParser parser = JACKSON.createParser(json)) {
            do {
                JsonToken token = parser.nextToken();
                tokens.add(token + " " + parser.getText());
            } while (!parser.getParsingContext().inRoot());
            return parser.nextToken() == null ? Optional.of(tokens) : Optional.empty();
        } catch (IOException malformed) {
            return Optional.empty();
        }
    }

    @Test
    void everyCharacterIsWrittenAsJacksonWritesItAndIsReadFromItsEscape() {
        Messages text = Messages.of(Json.format("STRING"));
        Messages array = Messages.of(Json.format("ARRAY<STRING>"));
        for (int code = 0; code <= Character.MAX_VALUE; code += code < 0x900 ? 1 : 37) {
            if (!Character.isSurrogate((char) code)) {
                String before = "abcdefghé".repeat(2).substring(random.nextInt(19));
                String value = before + (char) code + "\"" + before;
                String quoted = '"' + new String(JsonStringEncoder.getInstance().quoteAsString(value)) + '"';
                assertThat(new String(text.serialize(value), UTF_8)).isEqualTo(quoted);
                assertThat(parse(array, "[" + quoted + ",\"%s\\u%04x\\\"%1$s\"]".formatted(before, code)))
                        .contains(List.of(value, value));
            }
        }
    }
}
