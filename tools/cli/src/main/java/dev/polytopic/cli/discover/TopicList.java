package dev.polytopic.cli.discover;

import dev.polytopic.schema.internal.ModelSyntax;
import dev.polytopic.validation.ValidationException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** Appends to the {@code topics} list in a model's text, in its own style, without changing anything else. */
final class TopicList {
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n|[\r\n]");
    private static final Pattern DASH = Pattern.compile("(?m)^( *)-\\s");

    private final String text;
    private final SequenceNode list;
    private final int keyColumn;
    private final String lineBreak;

    /** For the text of a model that loads, without a byte-order mark. */
    TopicList(String text) {
        this.text = text;
        MappingNode root = (MappingNode) ModelSyntax.compose(text).orElseThrow();
        list = root.getValue().stream()
                .filter(entry -> entry.getKeyNode() instanceof ScalarNode key
                        && key.getValue().equals("topics"))
                .map(entry -> (SequenceNode) entry.getValueNode())
                .findFirst()
                .orElseThrow();
        keyColumn =
                root.getValue().get(0).getKeyNode().getStartMark().orElseThrow().getColumn();
        Matcher first = LINE_BREAK.matcher(text);
        lineBreak = first.find() ? first.group() : "\n";
    }

    /** Whether the text may be JSON, which has no comments. */
    boolean isJson() {
        return ModelSyntax.isJson(text);
    }

    /**
     * The text with more topics.
     *
     * @throws ValidationException if the result would not be the same list with those after it
     */
    String with(List<FoundTopic> topics) {
        String result = list.getFlowStyle() == FlowStyle.FLOW ? inFlow(topics) : inBlock(topics);
        try {
            if (new TopicList(result).list.getValue().size() == list.getValue().size() + topics.size()) {
                return result;
            }
        } catch (YamlEngineException broken) {
            throw unfit(); // The parser's own message quotes the line, which may hold a password.
        }
        throw unfit();
    }

    private static ValidationException unfit() {
        return new ValidationException(
                "cannot add to topics as the model writes it, so nothing was changed; copy the new topics from the output"
                        + " of discover without --update");
    }

    private String inBlock(List<FoundTopic> topics) {
        Matcher dash = DASH.matcher(text);
        if (!dash.find(lineStart(indexOf(list.getStartMark())))) {
            throw unfit();
        }
        ModelText items = new ModelText();
        topics.forEach(items::topic);
        int index = endOfBlock();
        // The items start with an empty line, and that ends a last line which has no break.
        String added = items.toString().replace("\n  ", "\n" + dash.group(1)).replace("\n", lineBreak);
        return text.substring(0, index) + added + text.substring(index);
    }

    /** The comments and empty lines before the next key belong to that key. */
    private int endOfBlock() {
        int next = indexOf(list.getEndMark());
        if (next == text.length()) {
            return next;
        }
        Pattern belongsToNext = Pattern.compile("(?s)\\s*| {0," + keyColumn + "}#.*");
        int index = lineStart(next);
        while (true) {
            int before = lineStart(index - (text.startsWith("\r\n", index - 2) ? 2 : 1));
            if (!belongsToNext.matcher(text.substring(before, index)).matches()) {
                return index;
            }
            index = before;
        }
    }

    private String inFlow(List<FoundTopic> topics) {
        int bracket = indexOf(list.getEndMark()) - 1;
        Optional<Node> last = list.getValue().stream().reduce((one, next) -> next);
        int comma = last.map(item -> indexOf(item.getEndMark())).orElse(bracket);
        boolean needsComma = last.isPresent()
                && !text.substring(comma, bracket).replaceAll("#.*", "").contains(",");
        String indent = last.map(item -> indexOf(item.getStartMark()))
                .filter(this::startsLine)
                .map(this::indentAt)
                .orElseGet(() -> indentAt(indexOf(list.getStartMark())) + "  ");
        StringBuilder items = new StringBuilder();
        for (FoundTopic topic : topics) {
            items.append(items.isEmpty() ? "" : "," + lineBreak);
            if (!isJson()) {
                topic.allNotes().forEach(note -> items.append(indent + "# " + ModelText.escaped(note) + lineBreak));
            }
            items.append(indent).append(ModelText.json(topic));
        }
        int index = startsLine(bracket) ? lineStart(bracket) : bracket;
        return text.substring(0, comma)
                + (needsComma ? "," : "")
                + text.substring(comma, Math.max(comma, index))
                + (startsLine(bracket) ? items + lineBreak : lineBreak + items)
                + text.substring(Math.max(comma, index));
    }

    /** The parser counts code points. */
    private int indexOf(Optional<Mark> mark) {
        return text.offsetByCodePoints(0, mark.orElseThrow().getIndex());
    }

    private int lineStart(int index) {
        return Math.max(text.lastIndexOf('\n', index - 1), text.lastIndexOf('\r', index - 1)) + 1;
    }

    private boolean startsLine(int index) {
        return text.substring(lineStart(index), index).isBlank();
    }

    private String indentAt(int index) {
        return text.substring(lineStart(index), index).replaceFirst("(?s)\\S.*", "");
    }
}
