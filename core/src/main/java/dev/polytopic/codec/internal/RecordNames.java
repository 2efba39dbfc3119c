package dev.polytopic.codec.internal;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The field names of a struct that has one field for each record type of a topic. */
public final class RecordNames {
    // Strict, because a JSON Schema's title is free text: "Order v1.2" has no namespace.
    private static final Pattern QUALIFIED = Pattern.compile("\\S+\\.([\\p{L}_][^\\s.]*)");

    private RecordNames() {}

    /** The name without its namespace. */
    public static String simple(String fullName) {
        Matcher qualified = QUALIFIED.matcher(fullName);
        return qualified.matches() ? qualified.group(1) : fullName;
    }

    /** The name to use when two records have the same simple name. */
    public static String qualified(String fullName) {
        return fullName.replace('.', '_');
    }
}
