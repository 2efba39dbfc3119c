package dev.polytopic.model;

import dev.polytopic.codec.Option;
import dev.polytopic.validation.internal.NameSuggestions;
import dev.polytopic.validation.internal.Problems;
import dev.polytopic.value.BadMessageException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * Reads one YAML mapping of a model file. Any key that is never asked for is reported as unknown, so no list of keys is
 * kept by hand. Each error is reported with its line, and the value then reads as absent.
 */
final class Section {
    private static final Pattern VARIABLE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");

    private final Node node;
    private final IntFunction<Problems> atLine;
    private final Function<String, @Nullable String> environment;
    private final Map<String, NodeTuple> entries = new LinkedHashMap<>();
    private final Set<String> known = new LinkedHashSet<>();

    /** Reads a node that should be a mapping. The name is for the error if it is not. */
    Section(String name, Node node, IntFunction<Problems> atLine, Function<String, @Nullable String> environment) {
        this.node = node;
        this.atLine = atLine;
        this.environment = environment;
        if (!(node instanceof MappingNode mapping)) {
            at(node).add(name + ": expected keys with values, found "
                    + (node instanceof SequenceNode ? "a list" : "one value"));
            return;
        }
        for (NodeTuple entry : mapping.getValue()) {
            if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                at(entry.getKeyNode()).add("expected a key");
            } else if (entries.put(key.getValue(), entry) != null) {
                at(key).add("duplicate key " + key.getValue());
            }
        }
    }

    /** The collector for problems with a key's value, or with this mapping if the key is absent. */
    Problems at(String key) {
        NodeTuple entry = entries.get(key);
        return at(entry == null ? node : entry.getKeyNode());
    }

    Optional<Node> node(String key) {
        known.add(key);
        return Optional.ofNullable(entries.get(key))
                .map(NodeTuple::getValueNode)
                .filter(value -> !value.getTag().equals(Tag.NULL));
    }

    /** Asks for every key, so that each counts as known. */
    boolean hasAny(String... keys) {
        return !Stream.of(keys).flatMap(key -> node(key).stream()).toList().isEmpty();
    }

    /** Whether the key stands there with nothing after it, which otherwise reads as absent. */
    boolean isLeftEmpty(String key) {
        return entries.containsKey(key) && node(key).isEmpty();
    }

    /** Reports a problem if the key is absent, and returns the key. */
    String required(String key) {
        if (node(key).isEmpty() && node instanceof MappingNode) {
            at(key).add("the key " + key + " is missing");
        }
        return key;
    }

    Optional<String> text(String key) {
        return node(key).flatMap(value -> text(key, value));
    }

    /** Text as it is, or a mapping or a list as its JSON. */
    Optional<String> textOrJson(String key) {
        return node(key)
                .flatMap(value -> value instanceof ScalarNode
                        ? text(key, value)
                        : at(key).attempt(() -> InlineSchema.toJson(value, this::withVariables)));
    }

    Optional<Integer> integer(String key) {
        return text(key).flatMap(text -> {
            if (text.strip().matches("[+-]?\\d{1,9}")) {
                return Optional.of(Integer.valueOf(text.strip()));
            }
            at(key).add(key + ": expected a whole number, found " + BadMessageException.quote(text));
            return Optional.empty();
        });
    }

    <E extends Enum<E>> Optional<E> choice(String key, Class<E> type) {
        return text(key)
                .flatMap(text ->
                        at(key).attempt(() -> Option.choice(key, type, "").parse(text)));
    }

    List<String> texts(String key) {
        return items(key).stream().flatMap(item -> text(key, item).stream()).toList();
    }

    /** A mapping whose keys are free, such as options. */
    Map<String, String> textsByName(String key) {
        return textsByName(key, "");
    }

    /** Such a mapping in which one key may have a list, whose items are joined by commas. */
    Map<String, String> textsByName(String key, String listName) {
        Map<String, String> texts = new LinkedHashMap<>();
        node(key)
                .map(value -> child(key, value))
                .ifPresent(section -> section.entries.forEach((name, entry) -> {
                    if (entry.getValueNode() instanceof SequenceNode && name.equalsIgnoreCase(listName)) {
                        texts.put(name, String.join(",", section.texts(name)));
                    } else {
                        text(name, entry.getValueNode()).ifPresent(text -> texts.put(name, text));
                    }
                }));
        return texts;
    }

    <T> Optional<T> section(String key, Function<Section, Optional<T>> reader) {
        return node(key).flatMap(value -> child(key, value).read(reader));
    }

    <T> List<T> sections(String key, Function<Section, Optional<T>> reader) {
        return items(key).stream()
                .flatMap(item -> child("an item of " + key, item).read(reader).stream())
                .toList();
    }

    /** Runs a reader, then reports the keys that it did not ask for. */
    <T> T read(Function<Section, T> reader) {
        T result = reader.apply(this);
        String previous = null;
        Set<String> cutShort = new HashSet<>();
        for (String key : entries.keySet()) {
            if (known.contains(key)) {
                previous = key;
            } else if (previous == null || !isRestOf(previous, key)) {
                at(key).add("unknown key " + BadMessageException.quote(key) + NameSuggestions.advice(key, known));
            } else if (cutShort.add(previous)) {
                at(previous).add(previous + ": within {...} a comma ends the value, so put the value in quotes");
            }
        }
        return result;
    }

    /** YAML reads {@code {schema: a INT, b INT}} as a short schema and a key {@code b INT} without a value. */
    private boolean isRestOf(String previous, String key) {
        return node instanceof MappingNode mapping
                && mapping.getFlowStyle() == FlowStyle.FLOW
                && unquoted(previous).isPresent()
                && unquoted(key).filter(String::isEmpty).isPresent();
    }

    private Optional<String> unquoted(String key) {
        NodeTuple entry = entries.get(key);
        return entry != null && entry.getValueNode() instanceof ScalarNode value && value.isPlain()
                ? Optional.of(value.getValue())
                : Optional.empty();
    }

    private Section child(String name, Node value) {
        return new Section(name, value, atLine, environment);
    }

    private List<Node> items(String key) {
        Optional<Node> value = node(key);
        if (value.isPresent() && value.get() instanceof SequenceNode sequence) {
            return sequence.getValue();
        }
        value.ifPresent(other -> at(other).add(key + ": expected a list"));
        return List.of();
    }

    private Optional<String> text(String key, Node value) {
        if (value instanceof ScalarNode scalar) {
            return Optional.of(withVariables(scalar));
        }
        at(value).add(key + ": expected one value, found a list or a mapping");
        return Optional.empty();
    }

    private String withVariables(ScalarNode scalar) {
        return VARIABLE.matcher(scalar.getValue()).replaceAll(use -> Matcher.quoteReplacement(valueOf(use, scalar)));
    }

    private String valueOf(MatchResult use, Node yaml) {
        if (!use.group(1).isEmpty()) {
            return use.group().substring(1);
        }
        String value = environment.apply(use.group(2));
        if (use.group(3) != null && (value == null || value.isEmpty())) {
            return use.group(3);
        }
        if (value == null) {
            at(yaml).add("the environment variable " + use.group(2) + " is not set");
            return use.group(2);
        }
        return value;
    }

    private Problems at(Node yaml) {
        return atLine.apply(yaml.getStartMark().orElseThrow().getLine() + 1);
    }
}
