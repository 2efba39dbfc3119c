package dev.polytopic.json.internal;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.polytopic.codec.Option;
import dev.polytopic.value.BadMessageException;
import dev.polytopic.value.BadMessageException.Kind;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The faults that several readers share, and Jackson's complaints with our options in place of its features. */
final class JsonFaults {
    private static final Pattern JACKSON_ADVICE = Pattern.compile(
            ": enable `.*| \\(not recognized as one.*| \\(for \\w+ starting at.*| \\(start marker at.*|, from `[^`]*`",
            Pattern.DOTALL);
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");
    private static final int MAX_REASON = 160;
    private static final List<Map.Entry<String, Option<Boolean>>> SETTLED_BY = List.of(
            Map.entry("ALLOW_COMMENTS", JsonOptions.ALLOW_COMMENTS),
            Map.entry("ALLOW_NON_NUMERIC_NUMBERS", JsonOptions.ALLOW_NON_NUMERIC_NUMBERS),
            Map.entry("Leading zeroes", JsonOptions.ALLOW_NUMERIC_LEADING_ZEROS),
            Map.entry("(''' (code 39))", JsonOptions.ALLOW_SINGLE_QUOTES));
    private static final Pattern UNQUOTED_NAME = Pattern.compile("\\('[\\w$]'.*double-quote to start");

    private JsonFaults() {}

    /** The fault of a text that starts at byte {@code start} of its message. */
    static BadMessageException of(IOException failure, int start) {
        if (!(failure instanceof JsonProcessingException complaint)) {
            return new BadMessageException(Kind.MALFORMED, "JSON", reason(String.valueOf(failure.getMessage())));
        }
        String original = complaint.getOriginalMessage();
        if (complaint instanceof StreamConstraintsException) {
            return new BadMessageException(Kind.LIMIT, "JSON within the limits", reason(original));
        }
        JsonLocation location = complaint.getLocation();
        String place = location == null ? "" : " near byte " + (start + location.getByteOffset());
        BadMessageException bad =
                new BadMessageException(Kind.MALFORMED, "JSON", "a fault" + place + ": " + reason(original));
        for (Map.Entry<String, Option<Boolean>> rule : SETTLED_BY) {
            if (original.contains(rule.getKey())) {
                return bad.withHint(hint(rule.getValue()));
            }
        }
        return UNQUOTED_NAME.matcher(original).find()
                ? bad.withHint(hint(JsonOptions.ALLOW_UNQUOTED_FIELD_NAMES))
                : bad;
    }

    static BadMessageException tooDeep(int maxDepth) {
        return new BadMessageException(Kind.LIMIT, "nesting at most " + maxDepth + " deep", "deeper nesting")
                .withHint("raise maxDepth");
    }

    static BadMessageException givenTwice() {
        return new BadMessageException(Kind.VALUE, "each name once", "this one twice");
    }

    private static String hint(Option<Boolean> option) {
        return "set " + option.name() + " to read it";
    }

    private static String reason(String original) {
        String reason =
                CONTROL.matcher(JACKSON_ADVICE.matcher(original).replaceAll("")).replaceAll("?");
        return reason.length() > MAX_REASON ? reason.substring(0, MAX_REASON) + "..." : reason;
    }
}
