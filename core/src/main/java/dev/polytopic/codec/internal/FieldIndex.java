package dev.polytopic.codec.internal;

import dev.polytopic.type.Type;
import dev.polytopic.value.BadMessageException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a struct's fields by the names that messages use: the exact name first, then another spelling. Immutable. */
public final class FieldIndex {
    /** The position for a name that no field has. */
    public static final int NONE = -1;

    private final Map<String, Integer> exact = new HashMap<>();
    private final Map<String, List<Integer>> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, List<Integer>> loose = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final NameMatching matching;

    /** An index of the fields under their own names. */
    public FieldIndex(Type.Struct struct, NameMatching matching) {
        this(struct, matching, name -> name);
    }

    /** An index of the fields under the names that a function gives. Null leaves a field out. */
    public FieldIndex(Type.Struct struct, NameMatching matching, Function<String, @Nullable String> nameInMessages) {
        this.matching = matching;
        for (int position = 0; position < struct.fields().size(); position++) {
            String name = nameInMessages.apply(struct.field(position).name());
            if (name != null) {
                exact.put(name, position);
                loose.computeIfAbsent(NameMatching.LOOSE.keyOf(name), first -> new ArrayList<>())
                        .add(position);
                anyCase.computeIfAbsent(name, first -> new ArrayList<>()).add(position);
            }
        }
        anyCase.replaceAll((name, positions) -> List.copyOf(positions));
    }

    /** The names that are indexed. */
    public Set<String> names() {
        return Collections.unmodifiableSet(exact.keySet());
    }

    /** The position of the field of exactly this name, or {@link #NONE}. */
    public int exact(String name) {
        return exact.getOrDefault(name, NONE);
    }

    /** The positions of the fields that have this name in any letter case or, failing that, by the index's matching. */
    public List<Integer> inAnySpelling(String name) {
        List<Integer> positions = anyCase.getOrDefault(name, List.of());
        return positions.isEmpty() && matching == NameMatching.LOOSE ? loosely(name) : positions;
    }

    /** The positions of the fields that {@link NameMatching#LOOSE} finds, whatever the index's matching. */
    public List<Integer> loosely(String name) {
        return List.copyOf(loose.getOrDefault(NameMatching.LOOSE.keyOf(name), List.of()));
    }

    /** The only position among the candidates, or {@link #NONE}. Several candidates make the message bad. */
    public static int onlyOne(String name, List<Integer> positions) {
        if (positions.size() > 1) {
            throw ambiguous(name);
        }
        return positions.isEmpty() ? NONE : positions.get(0);
    }

    /** The error for a name that matches no field exactly, and several inexactly. */
    public static BadMessageException ambiguous(String name) {
        return new BadMessageException(
                BadMessageException.Kind.VALUE,
                "a name that fits one field",
                BadMessageException.quote(name) + ", which fits two");
    }
}
