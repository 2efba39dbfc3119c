package dev.polytopic.internal.framing;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Numbers the messages of a {@code .proto} file as Glue does, sorted by full name. Glue also counts the messages that
 * protoc generates for maps and groups, which {@code SchemaLanguage.messages} does not list.
 */
final class GlueRanks {
    private static final Pattern TOKEN = Pattern.compile(
            "//[^\\n]*+|/\\*.*?\\*/|\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'|[\\w.]++|\\S", Pattern.DOTALL);

    private GlueRanks() {}

    /** The full names in their order, for text that the language has accepted and the messages that it lists. */
    static List<String> of(String text, Collection<String> listed) {
        List<String> tokens = TOKEN.matcher(text)
                .results()
                .map(MatchResult::group)
                .filter(token -> !token.startsWith("//") && !token.startsWith("/*"))
                .toList();
        SortedSet<String> names = new TreeSet<>(listed);
        // The package may be declared anywhere. The shortest name is that of a message at the top.
        String top = listed.stream()
                .reduce((one, other) -> one.split("\\.", -1).length <= other.split("\\.", -1).length ? one : other)
                .orElse("");
        Deque<String> scopes = new ArrayDeque<>(List.of(top.substring(0, top.lastIndexOf('.') + 1)));
        String opening = "";
        for (int at = 0; at < tokens.size(); at++) {
            String token = tokens.get(at);
            String third = at + 2 < tokens.size() ? tokens.get(at + 2) : "";
            if ((token.equals("message") && third.equals("{")) || (token.equals("group") && third.equals("="))) {
                opening = tokens.get(at + 1);
            } else if (token.equals(">") && third.equals("=")) {
                names.add(scopes.element() + entryOf(tokens.get(at + 1)));
            } else if (token.equals("{") && opening.matches("\\w+")) {
                names.add(scopes.element() + opening);
                scopes.push(scopes.element() + opening + ".");
            } else if (token.equals("{")) {
                scopes.push(scopes.element());
            } else if (token.equals("}")) {
                scopes.pop();
            }
            opening = token.equals("{") || token.equals(";") ? "" : opening;
        }
        return List.copyOf(names);
    }

    /** What protoc calls the entry of a map field: {@code unit_prices} has {@code UnitPricesEntry}. */
    private static String entryOf(String field) {
        StringBuilder name = new StringBuilder();
        for (String word : field.split("_", -1)) {
            if (!word.isEmpty()) {
                name.append(Character.toUpperCase(word.charAt(0))).append(word, 1, word.length());
            }
        }
        return name + "Entry";
    }
}
