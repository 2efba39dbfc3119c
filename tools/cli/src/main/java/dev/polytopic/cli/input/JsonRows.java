package dev.polytopic.cli.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.polytopic.codec.Option;
import dev.polytopic.value.BadMessageException;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The objects of a file, whether they stand one after another or in an array, and however they are laid out. */
final class JsonRows implements RowSource {
    private static final int MAX_DEPTH = 200;
    private static final int LENGTH_CHECK_INTERVAL = 64;
    private static final Pattern JACKSON_ADVICE = Pattern.compile(
            ": enable `.*| \\(not recognized as one.*| \\(for \\w+ starting at.*| \\(start marker at.*|, from `[^`]*`",
            Pattern.DOTALL);
    private static final List<Leniency> LENIENCIES = List.of(
            new Leniency(InputOptions.COMMENTS, JsonReadFeature.ALLOW_JAVA_COMMENTS, "ALLOW_COMMENTS"),
            new Leniency(InputOptions.NON_NUMERIC, JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, "ALLOW_NON_NUMERIC"),
            new Leniency(InputOptions.LEADING_ZEROS, JsonReadFeature.ALLOW_LEADING_ZEROS_FOR_NUMBERS, "Leading zeroes"),
            new Leniency(InputOptions.SINGLE_QUOTES, JsonReadFeature.ALLOW_SINGLE_QUOTES, "\\(code 39\\)"),
            new Leniency(
                    InputOptions.BARE_NAMES,
                    JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
                    "\\('[\\w$]'.*double-quote to start"));

    private final InputFile file;
    private final JsonParser parser;
    private boolean inArray;
    private long rowLine;
    private long rowOffset;
    private int values;
    private long line;
    private int parserLine = 1;

    JsonRows(FilePart part, Reader text, InputOptions options) throws IOException {
        file = part.file();
        line = part.firstLine();
        JsonFactoryBuilder factory = new JsonFactoryBuilder()
                .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(MAX_DEPTH)
                        .maxStringLength(MAX_ROW_LENGTH)
                        .build());
        LENIENCIES.forEach(leniency -> factory.configure(leniency.feature(), options.get(leniency.option())));
        parser = factory.build().createParser(text);
    }

    @Override
    public @Nullable InputRow next() throws IOException {
        rowLine = 0;
        try {
            JsonToken token = parser.nextToken();
            while (token == (inArray ? JsonToken.END_ARRAY : JsonToken.START_ARRAY)) {
                inArray = !inArray;
                token = parser.nextToken();
            }
            if (token == null) {
                return null;
            }
            JsonLocation start = parser.currentTokenLocation();
            rowLine = lineOf(start);
            rowOffset = start.getCharOffset();
            if (token != JsonToken.START_OBJECT) {
                throw new InputException(
                        file, rowLine, "expected an object for each row, found " + Json.describe(value()));
            }
            return new InputRow(file, rowLine, members());
        } catch (JsonProcessingException malformed) {
            throw explained(malformed.getOriginalMessage());
        }
    }

    private @Nullable Object value() throws IOException {
        if (++values % LENGTH_CHECK_INTERVAL == 0
                && parser.currentLocation().getCharOffset() - rowOffset > MAX_ROW_LENGTH) {
            throw RowSource.tooLong(file, rowLine, "rows must stand at the top of the file, or in an array there");
        }
        return switch (parser.currentToken()) {
            case START_OBJECT -> members();
            case START_ARRAY -> elements();
            case VALUE_NULL -> null;
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_STRING -> wellFormed(parser.getText());
            default -> new InputRow.Numeral(parser.getText());
        };
    }

    private Map<String, @Nullable Object> members() throws IOException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            if (members.containsKey(wellFormed(name))) {
                throw fault(
                        "expected each name once in an object, found " + BadMessageException.quote(name) + " twice");
            }
            parser.nextToken();
            members.put(name, value());
        }
        return members;
    }

    private List<@Nullable Object> elements() throws IOException {
        List<@Nullable Object> elements = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            elements.add(value());
        }
        return elements;
    }

    /** An escape can spell half of a surrogate pair, which Spark would turn into a question mark. */
    private String wellFormed(String text) {
        for (int at = 0; at < text.length(); ) {
            int point = text.codePointAt(at);
            if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
                throw fault("expected text, found half of a surrogate pair in " + BadMessageException.quote(text));
            }
            at += Character.charCount(point);
        }
        return text;
    }

    private InputException explained(String complaint) {
        String advice = LENIENCIES.stream()
                .filter(leniency ->
                        Pattern.compile(leniency.complaint()).matcher(complaint).find())
                .map(leniency -> "; set --option " + leniency.option().name() + "=true to read it")
                .findFirst()
                .orElse("");
        return fault("malformed JSON: " + JACKSON_ADVICE.matcher(complaint).replaceAll("") + advice);
    }

    private InputException fault(String reason) {
        long here = lineOf(parser.currentLocation());
        String start = rowLine == 0 || rowLine == here ? "" : " (the row starts on line " + rowLine + ")";
        return new InputException(file, here, reason + start);
    }

    /** Jackson counts lines in an int, which may wrap; the difference between two of its counts is still right. */
    private long lineOf(JsonLocation location) {
        int passed = location.getLineNr() - parserLine;
        parserLine = location.getLineNr();
        line += passed;
        return line;
    }

    private record Leniency(Option<Boolean> option, JsonReadFeature feature, String complaint) {}
}
