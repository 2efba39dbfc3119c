package dev.polytopic.internal.mask;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.polytopic.codec.internal.Limits;
import dev.polytopic.token.internal.JsonTree;
import dev.polytopic.value.BadMessageException;
import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Removes masked fields from rescued JSON. It matches names at any depth, not paths, because rescued data is by
 * definition not where the schema expects it: a second spelling, say, or Debezium's undeclared {@code before}.
 * Immutable.
 */
final class RescuedFilter {
    private static final Pattern STEP = Pattern.compile("`(?:[^`]|``)++`|[^.]++");
    private static final Pattern SEPARATOR = Pattern.compile("[.:]");
    private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}]");

    /** A character by its number: JSON's escape, also within a further string, and XML's two references. */
    private static final Pattern ESCAPE =
            Pattern.compile("\\\\u(\\p{XDigit}{4})|&#x0*(\\p{XDigit}{1,5});|&#0*([0-9]{1,6});");

    private static final JsonFactory JSON = new JsonFactoryBuilder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .build();

    /** The last name of each path. */
    private final Set<String> masked = new HashSet<>();

    /** The other names on those paths. A scalar under one of them may be the whole struct in another encoding. */
    private final Set<String> enclosing = new HashSet<>();

    RescuedFilter(Collection<String> paths) {
        for (String path : paths) {
            List<String> names =
                    STEP.matcher(path).results().map(MatchResult::group).toList();
            for (int index = 0; index < names.size(); index++) {
                (index == names.size() - 1 ? masked : enclosing).add(plain(names.get(index)));
            }
        }
    }

    /** What is left of rescued JSON; null if nothing is. */
    @Nullable
    String apply(String json) {
        try (JsonParser in = JSON.createParser(json)) {
            in.nextToken();
            return valueAt(in, false, 0);
        } catch (IOException notJson) {
            throw new BadMessageException(BadMessageException.Kind.VALUE, "rescued data that is JSON", "other text");
        }
    }

    private @Nullable String valueAt(JsonParser in, boolean mayHoldMasked, int depth) throws IOException {
        if (depth > JsonTree.MAX_DEPTH) {
            throw Limits.tooMany(JsonTree.MAX_DEPTH, "levels of nesting");
        }
        if (in.hasToken(JsonToken.START_OBJECT)) {
            return membersAt(in, depth);
        }
        if (in.hasToken(JsonToken.START_ARRAY)) {
            StringJoiner elements = new StringJoiner(",", "[", "]");
            while (in.nextToken() != JsonToken.END_ARRAY) {
                String left = valueAt(in, mayHoldMasked, depth + 1);
                // Keep an empty element, so that the others keep their indexes.
                elements.add(left == null ? "{}" : left);
            }
            return elements.toString();
        }
        String text = in.getText();
        if (mayHoldMasked || holdsMaskedName(text)) {
            return null;
        }
        return in.hasToken(JsonToken.VALUE_STRING) ? quoted(text) : text;
    }

    private @Nullable String membersAt(JsonParser in, int depth) throws IOException {
        StringJoiner members = new StringJoiner(",", "{", "}");
        boolean hasLost = false;
        while (in.nextToken() != JsonToken.END_OBJECT) {
            String name = in.currentName();
            in.nextToken();
            String left = isAmong(masked, name) ? null : valueAt(in, isAmong(enclosing, name), depth + 1);
            if (left == null) {
                in.skipChildren();
                hasLost = true;
            } else {
                members.add(quoted(name) + ":" + left);
            }
        }
        return hasLost && members.length() == "{}".length() ? null : members.toString();
    }

    /** Whether a string is JSON or XML itself, and spells the name of a masked field. */
    private boolean holdsMaskedName(String text) {
        String stripped = text.stripLeading();
        return (stripped.startsWith("{") || stripped.startsWith("[") || stripped.startsWith("<"))
                && Stream.of(text, ESCAPE.matcher(text).replaceAll(RescuedFilter::unescaped))
                        .map(RescuedFilter::plain)
                        .anyMatch(spelling -> masked.stream().anyMatch(spelling::contains));
    }

    private static String unescaped(MatchResult escape) {
        String hex = escape.group(1) != null ? escape.group(1) : escape.group(2);
        int character = hex != null ? Integer.parseInt(hex, 16) : Integer.parseInt(escape.group(3));
        return Matcher.quoteReplacement(Character.toString(character));
    }

    /** A name may be a dotted path, or have XML's prefix. */
    private static boolean isAmong(Set<String> names, String name) {
        return names.contains(plain(name))
                || SEPARATOR.splitAsStream(name).map(RescuedFilter::plain).anyMatch(names::contains);
    }

    private static String plain(String name) {
        return PUNCTUATION
                .matcher(name.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT))
                .replaceAll("");
    }

    private static String quoted(String text) {
        return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
    }
}
