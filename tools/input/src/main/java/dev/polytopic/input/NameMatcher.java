package dev.polytopic.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Matches names as the writer does: exactly or, failing that, in another letter case. Blanks around one do not count. */
final class NameMatcher {
    private NameMatcher() {}

    /** The names that match a wanted one. More than one is ambiguous. */
    static List<String> matching(String wanted, Set<?> names) {
        if (names.contains(wanted)) {
            return List.of(wanted);
        }
        List<String> matches = new ArrayList<>(1);
        for (Object name : names) {
            if (name.toString().strip().equalsIgnoreCase(wanted.strip())) {
                matches.add(name.toString());
            }
        }
        return matches;
    }
}
