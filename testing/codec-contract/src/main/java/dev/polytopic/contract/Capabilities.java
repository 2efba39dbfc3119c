package dev.polytopic.contract;

import static java.util.Objects.requireNonNull;

import dev.polytopic.type.Type;
import dev.polytopic.type.Type.Kind;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/**
 * What a format can hold, and so what the {@link Generators} make. Start from {@link #everything()} and narrow it.
 * Immutable.
 *
 * <pre>{@code
 * Capabilities.everything()
 *         .topLevel(Kind.STRUCT)
 *         .mapKeys(Kind.STRING)
 *         .notInside(Kind.ARRAY, Kind.ARRAY, Kind.MAP)
 *         .without(Feature.NULL_ELEMENTS)
 * }</pre>
 */
public final class Capabilities {
    private enum Role {
        TOP,
        FIELD,
        ELEMENT,
        MAP_KEY,
        MAP_VALUE
    }

    private final Map<Role, Set<Kind>> kinds = new EnumMap<>(Role.class);
    private final Set<Feature> features = EnumSet.allOf(Feature.class);
    private IntPredicate characters = codePoint -> true;
    private List<String> fieldNames = List.of();
    private int maxPrecision = Type.Decimal.MAX_PRECISION;
    private int maxNesting = 3;

    private Capabilities() {}

    /** Every type anywhere, with any scalar as a map's key, and every {@link Feature}. */
    public static Capabilities everything() {
        Capabilities all = new Capabilities();
        EnumSet.allOf(Role.class).forEach(role -> all.kinds.put(role, EnumSet.allOf(Kind.class)));
        all.at(Role.MAP_KEY).removeIf(Capabilities::isContainer);
        return all;
    }

    /** Of the scalar kinds, only these appear anywhere. */
    public Capabilities scalars(Kind... only) {
        return withoutKinds(Arrays.stream(Kind.values())
                .filter(kind -> !isContainer(kind) && !List.of(only).contains(kind))
                .toArray(Kind[]::new));
    }

    /** These kinds, scalars or containers, appear nowhere. */
    public Capabilities withoutKinds(Kind... absent) {
        return with(copy -> copy.kinds.values().forEach(allowed -> allowed.removeAll(List.of(absent))));
    }

    /** A whole message is only of these kinds. */
    public Capabilities topLevel(Kind... only) {
        return with(copy -> copy.at(Role.TOP).retainAll(List.of(only)));
    }

    /** A map's keys are only of these kinds. */
    public Capabilities mapKeys(Kind... only) {
        return with(copy -> copy.at(Role.MAP_KEY).retainAll(List.of(only)));
    }

    /** The fields of a STRUCT, the elements of an ARRAY or the values of a MAP are only of these kinds. */
    public Capabilities inside(Kind container, Kind... only) {
        return with(copy -> copy.at(roleIn(container)).retainAll(List.of(only)));
    }

    /** The fields of a STRUCT, the elements of an ARRAY or the values of a MAP are never of these kinds. */
    public Capabilities notInside(Kind container, Kind... absent) {
        return with(copy -> copy.at(roleIn(container)).removeAll(List.of(absent)));
    }

    /** At most this many containers lie within each other: 0 for scalars alone, 1 for flat records. It starts at 3. */
    public Capabilities maxNesting(int containers) {
        return with(copy -> copy.maxNesting = containers);
    }

    /** Decimals have at most this many digits. */
    public Capabilities maxDecimalPrecision(int digits) {
        return with(copy -> copy.maxPrecision = digits);
    }

    /** Strings hold only the code points that pass. The contract checks that others survive or are refused. */
    public Capabilities characters(IntPredicate holds) {
        return with(copy -> copy.characters = holds);
    }

    /** Fields take their names from these, instead of the generators' own. */
    public Capabilities fieldNames(String... names) {
        return with(copy -> copy.fieldNames = List.of(names));
    }

    /** The format lacks these features. */
    public Capabilities without(Feature... absent) {
        return with(copy -> copy.features.removeAll(List.of(absent)));
    }

    /** Whether the format has a feature. */
    public boolean has(Feature feature) {
        return features.contains(feature);
    }

    Set<Kind> topLevelKinds() {
        return at(Role.TOP);
    }

    Set<Kind> mapKeyKinds() {
        return at(Role.MAP_KEY);
    }

    Set<Kind> kindsInside(Kind container) {
        return at(roleIn(container));
    }

    boolean holds(int codePoint) {
        return characters.test(codePoint);
    }

    List<String> givenFieldNames() {
        return fieldNames;
    }

    int precisionLimit() {
        return maxPrecision;
    }

    int nestingLimit() {
        return maxNesting;
    }

    static boolean isContainer(Kind kind) {
        return kind == Kind.STRUCT || kind == Kind.ARRAY || kind == Kind.MAP;
    }

    private Set<Kind> at(Role role) {
        return requireNonNull(kinds.get(role));
    }

    private static Role roleIn(Kind container) {
        return switch (container) {
            case STRUCT -> Role.FIELD;
            case ARRAY -> Role.ELEMENT;
            case MAP -> Role.MAP_VALUE;
            default -> throw new IllegalArgumentException("expected STRUCT, ARRAY or MAP, found " + container);
        };
    }

    private Capabilities with(Consumer<Capabilities> change) {
        Capabilities copy = new Capabilities();
        kinds.forEach((role, allowed) -> copy.kinds.put(role, EnumSet.copyOf(allowed)));
        copy.features.retainAll(features);
        copy.characters = characters;
        copy.fieldNames = fieldNames;
        copy.maxPrecision = maxPrecision;
        copy.maxNesting = maxNesting;
        change.accept(copy);
        return copy;
    }
}
