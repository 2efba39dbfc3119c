package dev.polytopic.internal.convert;

import dev.polytopic.validation.ValidationException;
import dev.polytopic.value.BadMessageException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A column as a model names it: {@code order.id}, {@code customer.name as customer}, or {@code order.*}. A name with a
 * dot or a backtick goes in backticks, as in Spark.
 *
 * @param names the names, from the outermost in
 * @param star whether it ends in {@code *}, and so means all fields of a struct
 * @param alias the name after {@code as}
 */
public record ColumnPath(
        List<String> names, boolean star, @Nullable String alias) {
    private static final String NAME = "`(?:[^`]|``)*+`|[^.`*]+?";
    private static final Pattern ALIAS = Pattern.compile(NAME);
    private static final Pattern QUOTED_OR_AS = Pattern.compile("(?i)`[^`]*+`|(?<!\\s)(\\s++as\\s++)");
    private static final Pattern STEP = Pattern.compile("\\G(" + NAME + "|\\*\\z)(?:\\.(?!\\z)|\\z)");

    /**
     * Reads a path.
     *
     * @throws ValidationException if the text is not a path
     */
    public static ColumnPath parse(String text) {
        String whole = text.strip();
        String path = whole;
        String alias = null;
        for (Matcher word = QUOTED_OR_AS.matcher(whole); alias == null && word.find(); ) {
            if (word.group(1) != null
                    && ALIAS.matcher(whole).region(word.end(), whole.length()).matches()) {
                path = whole.substring(0, word.start());
                alias = unquote(whole.substring(word.end()));
            }
        }
        List<String> names = new ArrayList<>();
        boolean star = false;
        int end = 0;
        for (Matcher step = STEP.matcher(path); step.find(); end = step.end()) {
            star = step.group(1).equals("*");
            if (!star) {
                names.add(unquote(step.group(1)));
            }
        }
        if (path.isEmpty() || end != path.length() || (star && alias != null)) {
            throw new ValidationException(
                    "expected a column such as a.b, a.b as c, a.* or `a.b`, found " + BadMessageException.quote(text));
        }
        return new ColumnPath(List.copyOf(names), star, alias);
    }

    /** The name that the column is written under: its alias, or its last name. Not for a path with a star. */
    public String writtenName() {
        return alias != null ? alias : names.get(names.size() - 1);
    }

    private static String unquote(String name) {
        return name.startsWith("`") ? name.substring(1, name.length() - 1).replace("``", "`") : name;
    }

    @Override
    public String toString() {
        return String.join(".", names) + (!star ? "" : names.isEmpty() ? "*" : ".*");
    }
}
