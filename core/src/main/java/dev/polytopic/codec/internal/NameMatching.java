package dev.polytopic.codec.internal;

import dev.polytopic.codec.Option;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Which other spellings of a field's name a message may use, where it lacks the exact one. */
public enum NameMatching {
    /** Another letter case. */
    ANY_CASE,
    /** Also ignoring hyphens, underscores and spaces between words. */
    LOOSE;

    public static final Option<NameMatching> OPTION = Option.choice(
                    "nameMatching", NameMatching.class, "With loose, userId, user_id and UserID are one name.")
            .withDefault("any-case");

    /** The hint for a name that only {@link #LOOSE} matches. */
    public static final String HINT = "if that is another spelling of a field's name, set nameMatching to loose";

    /** A leading separator is kept, since {@code _id} is seldom the same field as {@code id}. */
    private static final Pattern BETWEEN_WORDS = Pattern.compile("(?<=[^-_ ])[-_ ]++");

    /** The one candidate that {@link #LOOSE} finds for a name, if any. Several make the message bad. */
    public static <T> @Nullable T findLoosely(String name, List<T> candidates, Function<T, String> nameOf) {
        List<T> found = candidates.stream()
                .filter(candidate -> areAlike(name, nameOf.apply(candidate)))
                .toList();
        if (found.size() > 1) {
            throw FieldIndex.ambiguous(name);
        }
        return found.isEmpty() ? null : found.get(0);
    }

    /** Whether {@link #LOOSE} takes two names for one. */
    public static boolean areAlike(String one, String other) {
        return LOOSE.keyOf(one).equalsIgnoreCase(LOOSE.keyOf(other));
    }

    /** A name without its separators, to be compared ignoring case. */
    public String keyOf(String name) {
        return this == LOOSE ? BETWEEN_WORDS.matcher(name).replaceAll("") : name;
    }
}
